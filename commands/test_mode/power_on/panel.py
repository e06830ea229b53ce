"""What the guide shows on the dashboard, and the number that a person enters."""

import math
from collections.abc import Iterable

import ntcore

from commands.test_mode.power_on.part import Finding, Step
from commands.test_mode.results import LISTS
from hardware.gamepad import Button
from runtime.alerts import Notice
from runtime.state import RobotState

NUMBER = "/Pit/PowerOn/Number"
REPEAT_AFTER, REPEAT_EVERY = 0.5, 0.1  # seconds, while the D-pad is held
LARGEST = 1e4
D_PAD = Button.UP | Button.DOWN | Button.LEFT | Button.RIGHT


class Panel:
    def __init__(self, state: RobotState) -> None:
        self.number = 0.0  # in the step's own unit
        self._state = state
        table = ntcore.NetworkTableInstance.getDefault().getTable("Pit/PowerOn")
        self._texts = {key: table.getEntry(key) for key in ("Step", "Buttons", "Note")}
        # As a list of alerts, since that is the widget that wraps a long text.
        self._do = table.getEntry("Do/infos")
        table.getEntry("Do/.type").setString("Alerts")
        self._number = table.getEntry("Number")
        self._lists = {verdict: table.getEntry(f"Findings/{key}") for verdict, key in LISTS.items()}
        table.getEntry("Findings/.type").setString("Alerts")
        self._notice = Notice()
        self._typed: object = None
        self._repeat_at = math.inf
        self.show_idle("Not running")
        self.show_findings([])

    def show_idle(self, title: str) -> None:
        self._show(title, "In test mode, press First power-on", "")
        self._set_number(0.0)

    def show_step(self, title: str, step: Step) -> None:
        buttons = ["A: yes", "B: no"] if step.asks else ["A: done"]
        if unit := step.unit:
            buttons.append(f"D-pad: the number, in {unit.name}")
        skips = "Y: skip this part" if step.needed else "Y: skip"
        self._show(title, step.text, "   ".join([*buttons, "X: go back", skips, "Back: stop"]))
        self._set_number(round(step.start / unit.size, 1) if unit else 0.0)
        self._typed = self._state.inputs.dashboard.get(NUMBER)

    def show_note(self, note: str) -> None:
        self._texts["Note"].setString(note)

    def show_findings(self, findings: Iterable[Finding]) -> None:
        findings = list(findings)
        for verdict, entry in self._lists.items():
            entry.setStringArray([each.text for each in findings if each.verdict == verdict])
        wrong = any(each.verdict == "FAIL" for each in findings)
        self._notice.show(
            "First power-on found mistakes: make the changes on its tab, and deploy"
            if wrong
            else ""
        )

    def take_number(self, step: Step, held: int, pressed: int) -> None:
        """From the D-pad, or as typed on the dashboard."""
        now, typed = self._state.now, self._state.inputs.dashboard.get(NUMBER)
        if typed is not self._typed and isinstance(typed, int | float) and abs(typed) < LARGEST:
            self.number = float(typed)
        self._typed = typed
        if step.unit and held & D_PAD and (pressed & D_PAD or now >= self._repeat_at):
            self._repeat_at = now + (REPEAT_AFTER if pressed & D_PAD else REPEAT_EVERY)
            size = step.unit.fine if held & (Button.UP | Button.DOWN) else step.unit.coarse
            self._set_number(self.number + (size if held & (Button.UP | Button.RIGHT) else -size))

    def _show(self, title: str, text: str, buttons: str) -> None:
        for entry, value in zip(self._texts.values(), (title, buttons, ""), strict=True):
            entry.setString(value)
        self._do.setStringArray([text])

    def _set_number(self, number: float) -> None:
        self.number = number
        self._number.setDouble(number)
