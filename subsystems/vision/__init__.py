"""Where the robot is, from its cameras and its odometry."""
