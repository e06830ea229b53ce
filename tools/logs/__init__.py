"""Commands that read a .wpilog."""
