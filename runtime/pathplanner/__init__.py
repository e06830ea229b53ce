"""Reads the PathPlanner app's files."""
