"""`tagshot bench robust`."""
