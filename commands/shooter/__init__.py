"""Shooting, and the operator's hands on the shooter."""
