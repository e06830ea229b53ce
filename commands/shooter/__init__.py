"""Automatic shooting, manual control and trims."""
