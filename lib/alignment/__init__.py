"""The geometry and control laws that bring the robot to a field structure."""
