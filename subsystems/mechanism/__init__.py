"""What every mechanism shares. Start your own from `Roller` or `PositionedMechanism`."""
