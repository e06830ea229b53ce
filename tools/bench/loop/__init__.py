"""`tagshot bench loop`: what a loop costs, and what late loops cost."""
