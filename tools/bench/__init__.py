"""`tagshot bench`: the project beside its baselines."""
