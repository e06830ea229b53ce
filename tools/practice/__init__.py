"""`tagshot practice`: the calibration routine, played in simulation."""
