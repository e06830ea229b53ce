"""`tagshot shot-table`."""
