"""Devices that model the motor controllers in Python: repeatable, and faster than real time."""
