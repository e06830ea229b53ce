"""`tagshot calibrate`: one batch fit of the robot and the field to logs."""
