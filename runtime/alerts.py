"""Dashboard alerts that cost nothing while they do not change."""

from collections import deque
from typing import ClassVar

import wpilib

ERROR = wpilib.Alert.AlertType.kError
WARNING = wpilib.Alert.AlertType.kWarning
INFO = wpilib.Alert.AlertType.kInfo


class Notice:
    """A `wpilib.Alert` that shows a text, or nothing when the text is empty."""

    # The old and the new text of each that has changed in this loop, for the log.
    changes: ClassVar[deque[tuple[str, str]]] = deque(maxlen=100)

    def __init__(self, level: wpilib.Alert.AlertType = ERROR) -> None:
        self._alert = wpilib.Alert("", level)
        self.text = ""

    def show(self, text: str) -> None:
        if text != self.text:
            self.changes.append((self.text, text))
            self.text = text
            self._alert.setText(text)
            self._alert.set(bool(text))
