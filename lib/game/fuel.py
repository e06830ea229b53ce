"""The game piece."""

FUEL_RADIUS = 0.075
FUEL_MASS = 0.215
FUEL_DRAG = 0.0237  # deceleration over speed squared, from a smooth sphere's coefficient
