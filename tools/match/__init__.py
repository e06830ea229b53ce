"""`tagshot match`."""
