"""The simulated world. Robot code never reads anything here."""

import compat  # noqa: F401
