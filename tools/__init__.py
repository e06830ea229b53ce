"""The `tagshot` command. Never runs on the roboRIO."""

import compat  # noqa: F401
