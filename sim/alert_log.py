"""Notes each alert as it appears on the drivers' dashboard."""

import ntcore

LEVELS = {"error": "errors", "warning": "warnings", "info": "infos"}


class AlertLog:
    def __init__(self, network: ntcore.NetworkTableInstance) -> None:
        self.raised: list[tuple[float, str, str]] = []  # time, level and text
        self._lists = {
            level: network.getStringArrayTopic(f"/SmartDashboard/Alerts/{name}").subscribe([])
            for level, name in LEVELS.items()
        }
        self._shown: dict[str, list[str]] = {level: [] for level in LEVELS}

    def update(self, time: float) -> None:
        for level, subscriber in self._lists.items():
            texts, before = subscriber.get(), self._shown[level]
            if texts != before:
                self.raised += [(time, level, text) for text in texts if text not in before]
                self._shown[level] = texts

    def close(self) -> None:
        for subscriber in self._lists.values():
            subscriber.close()
