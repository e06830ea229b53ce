"""What the robot does with its subsystems."""
