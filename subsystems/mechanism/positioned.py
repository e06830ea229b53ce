"""A mechanism that goes to a position: an angle in radians, or metres for a Slide."""

import math
from typing import Any

import ntcore
from commands2 import Command

from config.mechanisms import Positioned
from hardware.interfaces import Motor
from lib.maths import clamp
from runtime.state import RobotState
from subsystems.mechanism.base import Mechanism
from subsystems.mechanism.jam import STILL, evidence
from subsystems.mechanism.runaway import EncoderCheck, VoltageCheck
from subsystems.mechanism.zeroing import Encoders, Progress, Zeroing, zeroing_for

JAM_ERROR = 0.05  # radians short of its goal at which it counts as pushing
NOTICE_TIME = 5.0
FIRST_REPORT = 0.5  # seconds that a motor may take to show a zero that it has been given


class PositionedMechanism(Mechanism):
    """It finds its own zero, keeps within its limits, and stops for good if it runs away."""

    # Otherwise it homes when it is first asked to move. It never homes unasked in test mode.
    homes_when_enabled = False
    jam_advice = "if nothing is in its way, check `inverted`, `ratio` and `kp`"

    def __init__(self, name: str, config: Positioned, motor: Motor, state: RobotState) -> None:
        super().__init__(name, config, motor, state)
        self.low, self.high = config.limits
        self.zeroed = False
        self.homing = False  # it is moving to find its zero
        self.zero_problem = ""
        self.unverified = False  # its motor rebooted, and it carries on from its last position
        self._origin, self._scale = config.origin, config.scale
        self._far = max(JAM_ERROR, config.tolerance * config.scale)
        self._voltage_check = VoltageCheck(config.motor)
        self._start_zeroing()
        # Encoders are always asked. Any other zero is kept if the motor still holds it.
        self._keeps_zero = not isinstance(self._zeroing, Encoders)
        self._last = self.inputs  # the last reading with a zero
        self._asked_at = self._rebooted_at = -math.inf
        self._note, self._note_until = "", -math.inf
        self._told_at: float | None = None
        self._zero_topic = f"/Zero/{self.title}"
        self._zero_button = ntcore.NetworkTableInstance.getDefault().getEntry(self._zero_topic)
        self._zero_button.setBoolean(False)

    @property
    def measurement(self) -> float:
        """Where it is. This means nothing until it is `zeroed`."""
        return self._origin + self.inputs.position / self._scale

    @property
    def ready(self) -> bool:
        return self.working and self.zeroed

    def is_at(self, goal: float) -> bool:
        return self.zeroed and abs(self.measurement - goal) <= self.config.tolerance

    def go_to(self, goal: float, rate: float = 0.0) -> None:
        """Moves toward `goal`. Call it every loop. `rate` is how fast the goal is moving."""
        if not self._has_zero():
            return
        within = clamp(goal, self.low, self.high)
        count = (within - self._origin) * self._scale
        if self._may_drive(abs(count - self.inputs.position) > self._far):
            self._go_to(count, rate * self._scale if within == goal else 0.0)

    def move_to(self, goal: float) -> Command:
        """Goes there and holds it, until it is cancelled."""
        return self.runEnd(lambda: self.go_to(goal), self.stop)

    def set_voltage(self, volts: float) -> None:
        """Drives it by voltage. At a limit it may only be driven away from that limit."""
        if self._has_zero():
            motor, place = self.config.motor, self._stopping_place()
            # Near a limit it is pushed no harder than its own loop would push it there.
            room = max(self.high - place if volts > 0 else place - self.low, 0.0) * self._scale
            most = min(motor.max_voltage, motor.ks + motor.kp * room / math.tau)
            super().set_voltage(limited_voltage(volts, most, place, self.low, self.high))

    def stop(self) -> None:
        self._asked_at = -math.inf
        if not self.homing:  # which ends by itself, in the loop after it is last wanted
            super().stop()

    def set_zero(self, position: float) -> None:
        """Tells it that it is `position` radians from its zero."""
        self._forget_goal()
        self._motor.stop()
        self._motor.set_position(position)
        self.inputs = self._last = self.inputs._replace(position=position)
        self.homing, self.zero_problem, self.unverified = False, "", False
        self._keeps_zero, self._told_at = True, self._state.now
        self._encoder_check = EncoderCheck((self.high - self.low) * self._scale)

    def home_again(self) -> None:
        """Forgets a zero that was found by homing, so that it homes before its next move."""
        if self._zeroing.moves:
            self._start_zeroing()

    def _stopping_place(self) -> float:
        return self.measurement

    def _has_zero(self) -> bool:
        self._asked_at = self._state.now
        return self.zeroed

    def _can_resume(self) -> bool:
        """Whether it is surely still where it was when its motor lost power."""
        return abs(self._last.velocity) < STILL and abs(self._last.position) < JAM_ERROR

    def _watch(self, now: float) -> None:
        inputs, state = self.inputs, self._state
        if self._told_at is None:  # the hardware zeroes a KnownStart as it first answers
            self._told_at = -math.inf if self._zeroing.moves else now
        self.fault = self.fault or self._voltage_check.fault(inputs, evidence(state.dt))
        if state.inputs.dashboard.get(self._zero_topic) is True:
            self._take_zero_button()
        if self.zeroed and not inputs.zeroed:
            self._take_reboot(now)
        self.zeroed = inputs.zeroed and self._keeps_zero
        if self.zeroed and not self._last.connected and now < self._told_at + FIRST_REPORT:
            # Enabled from its first moments: the whole robot lost power in the middle of a match.
            is_assumed = type(self._zeroing) is Zeroing and abs(inputs.position) < JAM_ERROR / 10
            self.unverified = is_assumed and state.enabled and state.on_field
        if self.zeroed:
            self._last, self.homing, self.zero_problem = self.inputs, False, ""
            if isinstance(self._zeroing, Encoders):
                self._compare_with(self._zeroing, now)
        elif not self.fault and not (self._keeps_zero and now < self._told_at + FIRST_REPORT):
            self._find_zero(now)

    def _find_zero(self, now: float) -> None:
        state, was_homing = self._state, self.homing
        asked = now - self._asked_at <= 1.5 * state.dt
        wanted = state.enabled and (asked or (self.homes_when_enabled and not state.test))
        progress = Progress()
        if wanted or not self._zeroing.moves:
            progress = self._zeroing.step(self.inputs, state.inputs, state.dt)
        elif was_homing:
            self._start_zeroing()  # it may be moved before the next try
        self.homing, self.zero_problem, self.fault = (
            progress.volts is not None,
            progress.problem,
            progress.fault,
        )
        if progress.warning:
            self._tell(progress.warning)
        if progress.found is not None:
            self.set_zero(progress.found)
        elif progress.volts is not None:
            self._motor.set_voltage(progress.volts, past_limits=True)
        else:
            self._forget_goal()
            self._motor.stop()

    def _tell(self, note: str) -> None:
        self._note, self._note_until = note, self._state.now + 4 * NOTICE_TIME

    def _start_zeroing(self) -> None:
        self._zeroing = zeroing_for(self.name, self.config)
        self._encoder_check = EncoderCheck((self.high - self.low) * self._scale)
        self.zeroed = self._keeps_zero = False

    def _take_reboot(self, now: float) -> None:
        self._rebooted_at = now
        self._start_zeroing()
        if type(self._zeroing) is Zeroing and self._can_resume():
            self.set_zero(self._last.position)
            self.unverified = True

    def _take_zero_button(self) -> None:
        self._zero_button.setBoolean(False)
        if self._state.enabled and (self.zeroed or self.fault):
            self._tell("was not zeroed: disable the robot, and press its button again")
            return
        self.fault = ""
        self._start_zeroing()
        if type(self._zeroing) is Zeroing:
            self.set_zero(0.0)

    def _compare_with(self, encoders: Encoders, now: float) -> None:
        gap, check = (
            encoders.disagreement(self.inputs.position, self._state.inputs),
            self._encoder_check,
        )
        if gap is None:
            self.zero_problem = encoders.missing(self._state.inputs)
        elif check.disagrees(self.inputs, gap, encoders.period, evidence(self._state.dt)):
            if check.proven:
                self._tell("slipped, and was zeroed again by its encoder: check its belt")
            else:
                self.fault = (
                    "its motor and its encoder disagree. Check `inverted` and `ratio` of both"
                )
            self._start_zeroing()
            super().stop()

    def _error(self, now: float) -> str:
        if problem := super()._error(now):
            return problem
        if self.zero_problem and not self.zeroed:
            return f"{self.title} has no zero, so it will not move: {self.zero_problem}"
        if now < self._rebooted_at + NOTICE_TIME:
            return f"{self.title} motor rebooted: check its power wires"
        return ""

    def _warning(self, now: float) -> str:
        if problem := super()._warning(now):
            return problem
        if self.unverified:
            return (
                f"{self.title} zero is unsure since its motor rebooted: when disabled, put it in "
                "its power-on place and press its button under /Zero"
            )
        if now < self._note_until:
            return f"{self.title} {self._note}"
        return (
            f"{self.title} zero is unchecked: {self.zero_problem}"
            if self.zeroed and self.zero_problem
            else ""
        )

    def _telemetry(self) -> dict[str, Any]:
        values = super()._telemetry() | {
            "Position": round(self.measurement, 4),
            "Zeroed": self.zeroed,
        }
        if readings := self._state.inputs.encoders.get(self.name):
            values["Encoders"] = [math.nan if each is None else round(each, 4) for each in readings]
        return values


def limited_voltage(volts: float, most: float, position: float, low: float, high: float) -> float:
    """Clamped, and zero if it pushes past a limit."""
    if (volts > 0 and position < high) or (volts < 0 and position > low):
        return max(-most, min(volts, most))
    return 0.0
