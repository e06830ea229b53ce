"""Robots of other shapes. Each file can be copied over constants.py."""
