"""PathPlanner autos: reading their files, building their commands and following their paths."""
