"""Commands that steer the robot for the driver: LimelightMove and AutoAim."""
