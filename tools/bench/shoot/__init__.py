"""`tagshot bench shoot`."""
