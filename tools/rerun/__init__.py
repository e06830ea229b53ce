"""`tagshot rerun`."""
