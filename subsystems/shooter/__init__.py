"""The turret, launcher, hood and feeder, and what aims them."""
