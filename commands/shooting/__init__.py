"""Aiming, the fire gate, and the controls that work them."""
