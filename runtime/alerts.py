"""Dashboard alerts that cost nothing while they do not change."""

import wpilib

ERROR = wpilib.Alert.AlertType.kError
WARNING = wpilib.Alert.AlertType.kWarning
INFO = wpilib.Alert.AlertType.kInfo


class Notice:
    """A `wpilib.Alert` that shows a text, or nothing when the text is empty."""

    def __init__(self, level: wpilib.Alert.AlertType = ERROR) -> None:
        self._alert = wpilib.Alert("", level)
        self.text = ""

    def show(self, text: str) -> None:
        if text != self.text:
            self.text = text
            self._alert.setText(text)
            self._alert.set(bool(text))
