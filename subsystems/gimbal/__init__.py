"""The pan-tilt gimbal."""
