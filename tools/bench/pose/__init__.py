"""`tagshot bench pose`."""
