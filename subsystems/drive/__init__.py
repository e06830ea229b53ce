"""The drivetrain, and the two things that steer it: the sticks, and an approach to a goal."""
