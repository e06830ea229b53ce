"""Walks two people through the robot's parts, a step at a time. Only a held bumper moves it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from commands.test_mode.controls import held_buttons
from commands.test_mode.fuel import FuelPath
from commands.test_mode.power_on.cameras import CamerasPart
from commands.test_mode.power_on.drive import DrivePart
from commands.test_mode.power_on.motor import SpinningPart
from commands.test_mode.power_on.panel import Panel
from commands.test_mode.power_on.part import Answer, Finding, Part, Step
from commands.test_mode.power_on.positioned import PositionedPart
from commands.test_mode.power_on.unmotored import BeamPart, ServoHoodPart
from commands.test_mode.routine import Routine
from config import Switch
from hardware.gamepad import Button
from lib.camera import Camera
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain
from subsystems.mechanism.base import Mechanism
from subsystems.mechanism.positioned import PositionedMechanism
from subsystems.shooter.hood import Hood, ServoHood
from subsystems.shooter.turret import Turret

BUMPERS: dict[int, int] = {Button.RIGHT_BUMPER: 1, Button.LEFT_BUMPER: -1}
EITHER_BUMPER = Button.RIGHT_BUMPER | Button.LEFT_BUMPER


class FirstPowerOn:
    """It keeps its place and its findings when it is stopped, until the code restarts."""

    def __init__(
        self,
        state: RobotState,
        drivetrain: Drivetrain,
        mechanisms: Iterable[Mechanism],
        places: Mapping[str, str],
        fuel: FuelPath,
        hood: Hood,
        beam: Switch | None,
        cameras: Sequence[Camera],
    ) -> None:
        """`places` says where in constants.py each mechanism is, by its name."""
        self._state, self._panel = state, Panel(state)
        self._parts: list[Callable[[], Part]] = [
            partial(PositionedPart, state, each, places[each.name])
            if isinstance(each, PositionedMechanism)
            else partial(SpinningPart, state, each, places[each.name], fuel)
            for each in mechanisms
        ]
        if isinstance(hood, ServoHood):
            self._parts.append(partial(ServoHoodPart, hood))
        if beam:
            self._parts.append(partial(BeamPart, state, beam))
        self._parts.append(partial(DrivePart, state, drivetrain))
        if cameras:
            turret = next((each for each in mechanisms if isinstance(each, Turret)), None)
            drive_failed = partial(self._failed, len(self._parts) - 1)
            self._parts.append(
                partial(CamerasPart, state, drivetrain, turret, cameras, drive_failed)
            )
        self._findings: dict[int, list[Finding]] = {}  # by part
        self._at = self._held = 0

    def run(self) -> Routine[str]:
        self._held = ~0
        try:
            while self._at < len(self._parts):
                self._at = max(self._at + (yield from self._walk(self._parts[self._at]())), 0)
        finally:
            finished = self._at == len(self._parts)
            self._panel.show_idle("Finished" if finished else "Stopped: it resumes at this part")
        self._at = 0
        verdicts = [each.verdict for part in self._findings.values() for each in part]
        return f"{verdicts.count('FAIL')} to change, {verdicts.count('WATCH')} not settled"

    def _failed(self, part: int) -> bool:
        return any(each.verdict == "FAIL" for each in self._findings.get(part, ()))

    def _walk(self, part: Part) -> Routine[int]:
        """The result is 1 to go on to the next part, or -1 to go back."""
        index, count = 0, len(part.steps())
        try:
            while 0 <= index < count:
                step = part.steps()[index]
                part.begin(step)
                where = f"part {self._at + 1} of {len(self._parts)}, step {index + 1} of {count}"
                self._panel.show_step(f"{part.title}: {step.name} ({where})", step)
                button = yield from self._ask(part, step)
                index += -1 if button == Button.X else 1
                if button == Button.Y and step.needed:
                    index = count
                # To page past a part leaves what was found in it before.
                if (
                    part.answers
                    or part.findings()
                    or (index > 0 and self._at not in self._findings)
                ):
                    self._report(part, index == count)
        finally:
            part.end()
        return 1 if index > 0 else -1

    def _ask(self, part: Part, step: Step) -> Routine[int]:
        """The result is the button that ended the step."""
        panel, refusal, released = self._panel, "", False
        part.move(step, 0)
        while True:
            yield
            held = held_buttons(self._state)
            pressed, self._held = held & ~self._held, held
            # A bumper that was held for the last step must not move the next thing.
            released = released or not held & EITHER_BUMPER
            note = part.move(step, BUMPERS.get(held & EITHER_BUMPER, 0) if released else 0)
            panel.take_number(step, held, pressed)
            if pressed:
                refusal = ""
            if pressed & (Button.X | Button.Y):
                return Button.X if pressed & Button.X else Button.Y
            if pressed & Button.A or (pressed & Button.B and step.asks):
                value = panel.number * step.unit.size if step.unit else 0.0
                answer = Answer(bool(pressed & Button.A), value)
                refusal = "Let go first" if held & EITHER_BUMPER else part.take(step, answer)
                if not refusal:
                    return Button.A
            panel.show_note(refusal or note)

    def _report(self, part: Part, is_over: bool) -> None:
        findings = part.findings()
        skipped = [step.name for step in part.steps() if step.name not in part.answers]
        if is_over and skipped:
            findings.append(Finding("WATCH", f"{part.title}: skipped {', '.join(skipped)}"))
        self._findings[self._at] = findings
        self._panel.show_findings(
            each for i in sorted(self._findings) for each in self._findings[i]
        )
