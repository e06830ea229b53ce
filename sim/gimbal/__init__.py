"""The simulated gimbal: its firmware, its cable and its camera's pictures."""
