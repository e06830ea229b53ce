"""Simulated cameras, which publish what real ones would."""
