"""PathPlanner autos: choosing one, building its command and following its paths."""
