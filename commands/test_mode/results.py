"""The pit check's verdict on each device, as the dashboard shows it."""

from typing import Literal

import ntcore

from runtime.alerts import Notice

# WATCH: nothing was found wrong, but no sensor can prove it right, so a person must look.
Verdict = Literal["PASS", "WATCH", "FAIL"]
LISTS: dict[Verdict, str] = {"FAIL": "errors", "WATCH": "warnings", "PASS": "infos"}


class Results:
    """Published as a group of alerts is, without the cost that a real group has in every loop."""

    def __init__(self) -> None:
        self.devices: dict[str, tuple[Verdict, str]] = {}
        table = ntcore.NetworkTableInstance.getDefault().getTable("Pit")
        self._type = table.getStringTopic("Results/.type").publish()
        self._type.set("Alerts")
        self._lists = {
            verdict: table.getStringArrayTopic(f"Results/{name}").publish()
            for verdict, name in LISTS.items()
        }
        self._passed = table.getBooleanTopic("Passed").publish()
        self._notice = Notice()
        self.clear()

    def clear(self) -> None:
        self.devices.clear()
        self._passed.set(False)
        self._publish()

    def add(self, device: str, verdict: Verdict, reason: str) -> None:
        """A device's first failure stands, whatever is found later."""
        if not self.failed(device):
            self.devices[device] = verdict, reason
            self._publish()

    def failed(self, device: str) -> bool:
        return device in self.named("FAIL")

    def named(self, verdict: Verdict) -> list[str]:
        return [device for device, (given, _) in self.devices.items() if given == verdict]

    def finish(self) -> str:
        failed, watch, passed = map(self.named, LISTS)
        self._passed.set(not failed)
        if failed:
            return f"FAILED: {', '.join(failed)}"
        return f"{len(passed)} passed; confirm {len(watch)} by eye"

    def close(self) -> None:
        self._type.close()
        self._passed.close()
        for publisher in self._lists.values():
            publisher.close()

    def _publish(self) -> None:
        for verdict, publisher in self._lists.items():
            names = self.named(verdict)
            publisher.set([f"{verdict} {name}: {self.devices[name][1]}" for name in names])
        failed = ", ".join(self.named("FAIL"))
        self._notice.show(failed and f"Pit check failed: {failed}")
