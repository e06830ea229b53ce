"""The NetworkTables values that people set from a dashboard."""

from collections.abc import Mapping
from typing import Any

import ntcore

AUTO_CHOICE = "/SmartDashboard/Auto/selected"
# Any topic that begins like one of these is in each loop's inputs. /Team/ is for your own.
PREFIXES = (AUTO_CHOICE, "/vision/", "/Pit/Run/", "/Pit/PowerOn/Number", "/Zero/", "/Team/")
MOST_TOPICS = 500


class DashboardPort:
    def __init__(self) -> None:
        self._poller = ntcore.NetworkTableListenerPoller(ntcore.NetworkTableInstance.getDefault())
        flags = ntcore.EventFlags.kValueAll | ntcore.EventFlags.kImmediate
        self._listener = self._poller.addListener(list(PREFIXES), flags)
        self._values: Mapping[str, Any] = {}

    def read(self) -> Mapping[str, Any]:
        """The same object, until a value changes."""
        for event in self._poller.readQueue():
            data: Any = event.data
            try:
                name, value = data.topic.getName(), data.value.value()
            except UnicodeDecodeError:
                continue
            if name in self._values or len(self._values) < MOST_TOPICS:
                self._values = {**self._values, name: value}
        return self._values

    def close(self) -> None:
        self._poller.close()
