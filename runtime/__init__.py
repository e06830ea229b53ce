"""What runs the robot: the loop, its state, alerts, health and logging."""
