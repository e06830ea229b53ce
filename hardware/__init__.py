"""The device interfaces, with their Phoenix, NetworkTables and serial forms."""

import compat  # noqa: F401
