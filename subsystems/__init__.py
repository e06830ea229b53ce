"""What each part of the robot can do, within its own limits."""

import compat  # noqa: F401
