"""`tagshot bench align`."""
