"""What the robot does with its subsystems."""

import compat  # noqa: F401
