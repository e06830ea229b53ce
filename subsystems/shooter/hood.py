"""Sets how steeply the ball leaves: by a motor, by servos, or not at all. Angles are from
vertical."""

import math

from commands2 import Subsystem

import config as entry
from config.mechanisms import AnyHood
from hardware.interfaces import Servos
from lib.maths import clamp
from runtime.state import RobotState
from subsystems.mechanism.positioned import PositionedMechanism
from subsystems.mechanism.registry import Mechanisms

SETTLE_VOLTS, SETTLE_TIME = -1.0, 0.2


class MotorHood(PositionedMechanism):
    config: entry.Hood
    homes_when_enabled = True
    jam_advice = (
        "keep out of the trenches. If nothing is in its way, check `inverted`, `ratio` and `kp`"
    )
    near_trench = False  # it will have to duck before a ball fed now has left
    ducking = False  # it stays down, whoever asks
    _settle_until = -math.inf

    @property
    def angle(self) -> float:
        return self.measurement

    def reach(self, seconds: float) -> tuple[float, float]:
        """The angles that a shot this soon can be planned with. A motor keeps up with any."""
        return self.config.min_angle, self.config.max_angle

    def aim(self, angle: float, rate: float = 0.0) -> None:
        self._settle_until = math.inf
        if self.ducking:
            angle, rate = self.low, 0.0
        self.go_to(angle, rate)

    def stow(self) -> None:
        """Lowers it to fit under a trench, then lets the brake hold it."""
        is_down = self.zeroed and self.angle < self.low + self.config.tolerance
        if (
            isinstance(self.config.zero, entry.KnownStart)
            and self.config.origin < self.low
            and is_down
        ):
            self._settle()
        elif self.is_at(self.low):
            self.stop()
        else:
            self.aim(self.low)

    def _settle(self) -> None:
        """Pushes a KnownStart hood onto its stop, where the next power-on expects it."""
        now = self._state.now
        self._settle_until = min(self._settle_until, now + SETTLE_TIME)
        self.stop()
        if self.working and now < self._settle_until:
            self._motor.set_voltage(SETTLE_VOLTS, past_limits=True)


class FixedHood(Subsystem):
    """Nothing moves, and the launcher's speed alone sets the range."""

    working = zeroed = ready = True
    near_trench = ducking = False

    def __init__(self, config: entry.FixedHood | entry.ServoHood) -> None:
        super().__init__()
        self.setName("Hood")
        self.config = config

    @property
    def angle(self) -> float:
        return self.config.rest_angle

    def is_at(self, angle: float) -> bool:
        return abs(self.angle - angle) < 1e-3

    def reach(self, seconds: float) -> tuple[float, float]:
        return self.angle, self.angle

    def update(self, now: float) -> None: ...
    def aim(self, angle: float, rate: float = 0.0) -> None: ...
    def stow(self) -> None: ...
    def stop(self) -> None: ...


class ServoHood(FixedHood):
    """Too slow to follow a moving shot, so each shot is planned for the angle that it has reached.

    The servos report nothing. It keeps the lowest and the highest angle at which they may be,
    which meet once they have had time to come from either end.
    """

    config: entry.ServoHood

    def __init__(self, config: entry.ServoHood, servos: Servos, state: RobotState) -> None:
        super().__init__(config)
        self._servos, self._state = servos, state
        self._lowest, self._highest = sorted((config.retracted_angle, config.extended_angle))
        self._goal: float | None = None
        self.zeroed = self.ready = False

    @property
    def angle(self) -> float:
        return (self._lowest + self._highest) / 2

    def is_at(self, angle: float) -> bool:
        return self.zeroed and abs(self.angle - angle) <= self.config.tolerance

    def reach(self, seconds: float) -> tuple[float, float]:
        angle = self._moved(self.angle, seconds)
        return angle, angle

    def update(self, now: float) -> None:
        state = self._state
        if not state.enabled:  # the roboRIO stops its pulses, and would resume the last ones
            self.stop()
            return
        self._lowest, self._highest = (
            self._moved(each, state.dt) for each in (self._lowest, self._highest)
        )
        self.zeroed = self.ready = self._highest - self._lowest < self.config.tolerance / 4

    def aim(self, angle: float, rate: float = 0.0) -> None:
        config = self.config
        highest = min(config.max_angle, config.trench_angle) if self.ducking else config.max_angle
        goal = clamp(angle, config.min_angle, highest)
        if math.isfinite(goal) and (self._goal is None or abs(goal - self._goal) > 1e-3):
            self._goal = goal
            self._servos.set(
                (goal - config.retracted_angle) / (config.extended_angle - config.retracted_angle)
            )

    def stow(self) -> None:
        """In the middle of its travel it has least far to go, if it fits under a trench there."""
        config = self.config
        self.aim(min((config.min_angle + config.max_angle) / 2, config.trench_angle))

    def stop(self) -> None:
        if self._goal is not None and self.zeroed:
            self.aim(self.angle)

    def _moved(self, angle: float, seconds: float) -> float:
        step = self.config.speed * seconds
        return angle if self._goal is None else angle + clamp(self._goal - angle, -step, step)


Hood = MotorHood | ServoHood | FixedHood


def build_hood(
    config: AnyHood, mechanisms: Mechanisms, servos: Servos | None, state: RobotState
) -> Hood:
    if isinstance(config, entry.Hood):
        return mechanisms.build("hood", MotorHood)
    if isinstance(config, entry.ServoHood) and servos:
        return ServoHood(config, servos, state)
    return FixedHood(config)
