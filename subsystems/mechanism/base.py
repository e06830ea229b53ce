"""What every motor-driven mechanism does: watch its motors, tell the drivers, and log."""

import math
from typing import Any

import ntcore
from commands2 import Subsystem

from hardware.inputs import MotorInputs
from hardware.interfaces import Motor
from lib.maths import clamp
from runtime.alerts import WARNING, Notice
from runtime.state import RobotState
from subsystems.mechanism.followers import Followers
from subsystems.mechanism.jam import JamGuard, evidence

# Each request costs time to send, so one this close to the last is not sent.
SAME_POSITION, SAME_RATE, SAME_SPIN = 0.004, 0.12, 0.8  # rad, rad/s, rad/s
PUSHING_VOLTS = 1.0
NUDGE_VOLTS = 1.5


class Mechanism(Subsystem):
    jam_advice = "clear it by hand"

    def __init__(self, name: str, config: Any, motor: Motor, state: RobotState) -> None:
        """`config` is its entry in constants.py, and `name` that entry's name."""
        super().__init__()
        self.name, self.config = name, config
        self.title = name.replace("_", " ").capitalize()
        self.setName(self.title)
        self.inputs = MotorInputs()  # this loop's
        self.working = False  # true while its motor can be given orders
        self.fault = ""  # why it has been stopped for good
        self.followers = Followers(config.motor, motor)
        self._motor, self._state = motor, state
        self._jam = JamGuard()
        self._nudged = self._was_nudged = False
        self._goal = self._goal_rate = math.inf
        self._error_notice, self._warning_notice = Notice(), Notice(WARNING)
        self._table = ntcore.NetworkTableInstance.getDefault().getTable(f"Mechanisms/{self.title}")
        self._entries: dict[str, ntcore.NetworkTableEntry] = {}
        self._published: dict[str, object] = {}

    @property
    def position(self) -> float:
        """Radians from its zero."""
        return self.inputs.position

    @property
    def velocity(self) -> float:
        return self.inputs.velocity

    @property
    def jammed(self) -> bool:
        return self._jam.jammed

    def update(self, now: float) -> None:
        """Takes this loop's readings and checks the motor, before any command runs."""
        self.working = False  # and stays so if anything here fails
        self.inputs = inputs = self._state.inputs.motors[self.name]
        if (self._nudged or self._was_nudged) and self._leave_to_nudges():
            return
        if inputs.followers:
            self.followers.update(inputs, evidence(self._state.dt))
        self._jam.update(now, inputs.velocity)
        answers = inputs.connected and inputs.configured
        if answers:
            self._watch(now)
        self.working = answers and not self.fault
        if not self.working:
            self._forget_goal()  # or it would return to an old request
            self._motor.stop()
        if not self.working or self._jam.jammed:  # any other alert waits for `publish`
            self._show_alerts()

    def set_voltage(self, volts: float) -> None:
        if math.isfinite(volts) and self._may_drive(abs(volts) > PUSHING_VOLTS):
            self._forget_goal()
            self._motor.set_voltage(volts)

    def nudge(self, volts: float) -> None:
        """Test mode only: low volts on the leader alone, trusting nothing in constants.py.

        Call it every loop. Until you stop, it needs no zero, has no limits and checks nothing.
        """
        self._nudged, inputs = True, self.inputs
        self._forget_goal()
        self.followers.coast()
        if self._state.test and inputs.connected and inputs.configured and abs(volts) > 0:
            self._motor.set_voltage(clamp(volts, -NUDGE_VOLTS, NUDGE_VOLTS), past_limits=True)
        else:
            self._motor.stop()

    def stop(self) -> None:
        self._forget_goal()
        self._motor.stop()

    def halt(self, reason: str) -> None:
        """Stops it until the code restarts, or its button under /Zero is pressed while disabled."""
        self.fault, self.working = reason, False
        self._forget_goal()
        self._motor.stop()

    def publish(self) -> None:
        """Updates its alerts and its dashboard values. Called a few times a second."""
        self._show_alerts()
        for key, value in self._telemetry().items():
            if self._published.get(key) != value:
                self._published[key] = value
                if key not in self._entries:
                    self._entries[key] = self._table.getEntry(key)
                self._entries[key].setValue(value)

    def _show_alerts(self) -> None:
        self._error_notice.show(self._error(self._state.now))
        self._warning_notice.show(self._warning(self._state.now))

    def _telemetry(self) -> dict[str, Any]:
        inputs = self.inputs
        values: dict[str, Any] = {
            "Working": self.working,
            "Rps": round(inputs.velocity / math.tau, 2),
            "Volts": round(float(inputs.volts), 1),
            "Amps": float(round(inputs.amps)),
        }
        if inputs.followers:
            values["FollowerAmps"] = [float(round(each.amps)) for each in inputs.followers]
        return values

    def _leave_to_nudges(self) -> bool:
        """True while `nudge` is in control. Stops the motor as soon as the nudges end."""
        self._was_nudged, self._nudged = self._nudged and self._state.test, False
        if not self._was_nudged:
            self._motor.stop()
        return self._was_nudged

    def _watch(self, now: float) -> None:
        """For a subclass: called in each loop in which the motor answers."""

    def _error(self, now: float) -> str:
        if not self.inputs.connected:
            return f"{self.title} motor is off the CAN bus"
        if not self.inputs.configured:
            return f"{self.title} motor has not taken its settings"
        if self.fault:
            return f"{self.title} is stopped: {self.fault}"
        return self.followers.problem and f"{self.title} {self.followers.problem}"

    def _warning(self, now: float) -> str:
        return f"{self.title} is jammed: {self.jam_advice}" if self._jam.jammed else ""

    def _may_drive(self, pushing: bool) -> bool:
        if self.working and self._jam.may_drive(pushing):
            return True
        self._forget_goal()
        self._motor.stop()
        return False

    def _go_to(self, position: float, rate: float) -> None:
        same = (
            abs(position - self._goal) < SAME_POSITION and abs(rate - self._goal_rate) < SAME_RATE
        )
        if not same and math.isfinite(position + rate):
            self._goal, self._goal_rate = position, rate
            self._motor.go_to(position, rate)

    def _spin_at(self, rate: float) -> None:
        pushing = abs(rate) * self.config.motor.kv / math.tau > PUSHING_VOLTS
        if self._may_drive(pushing) and abs(rate - self._goal_rate) >= SAME_SPIN:
            self._goal_rate = rate
            self._motor.spin_at(rate)

    def _forget_goal(self) -> None:
        self._goal = self._goal_rate = math.inf
