"""Field-centric driving from the driver's side of the field."""

import math
from collections.abc import Callable

from commands2 import Command

from hardware.gamepad import Gamepad
from lib.maths import clamp
from subsystems.drivetrain import Drivetrain
from subsystems.match_state import MatchState


def shaped(travel: float, deadband: float) -> float:
    """Zero inside the deadband, then squared, which gives fine control near the centre."""
    share = clamp((abs(travel) - deadband) / (1 - deadband), 0.0, 1.0)
    return math.copysign(share * share, travel)


class Sticks:
    """Turns the driver's sticks into velocities in the field's frame."""

    def __init__(
        self, pad: Gamepad, drivetrain: Drivetrain, match: MatchState, shooting: Callable[[], bool]
    ) -> None:
        self.pad = pad
        self._drivetrain, self._match, self._shooting = drivetrain, match, shooting
        # The driver's own idea of forward: a direction, and whether it is in the odometry's frame.
        self._chosen: tuple[float, bool] | None = None
        self._chosen_as = match.side

    def reset_forward(self) -> None:
        """Makes the way that the robot faces the stick's forward. The pose is left alone."""
        pose, odometry = self._drivetrain.pose, self._drivetrain.odometry
        # An untrusted heading may yet jump when tags appear, and forward must not jump with it.
        self._chosen = (pose.heading, False) if pose.trusted else (odometry.heading, True)
        self._chosen_as = self._match.side

    def forward(self) -> float:
        """The field direction in which pushing the stick away drives."""
        if self._chosen is None or self._chosen_as is not self._match.side:
            return self._match.side.forward
        direction, by_odometry = self._chosen
        if by_odometry:
            return direction + self._drivetrain.pose.heading - self._drivetrain.odometry.heading
        return direction

    def translation(self) -> tuple[float, float]:
        """The velocity to command now: one step from the last toward what the stick asks."""
        drivetrain, pad = self._drivetrain, self.pad
        config = drivetrain.config
        speed = shaped(math.hypot(pad.left_x, pad.left_y), config.deadband) * drivetrain.max_speed
        acceleration = config.max_acceleration
        if self._shooting():
            speed, acceleration = min(speed, config.shooting_speed), config.shooting_acceleration
        direction = self.forward() + math.atan2(-pad.left_x, -pad.left_y)
        vx, vy, _ = drivetrain.commanded
        want_x, want_y = speed * math.cos(direction), speed * math.sin(direction)
        gap, step = math.hypot(want_x - vx, want_y - vy), acceleration * self._match.dt
        if gap <= step:
            return want_x, want_y
        return vx + (want_x - vx) * step / gap, vy + (want_y - vy) * step / gap

    def rotation(self) -> float:
        config = self._drivetrain.config
        rate = -shaped(self.pad.right_x, config.deadband) * config.max_turn_rate
        if self._shooting():
            return clamp(rate, -config.shooting_turn_rate, config.shooting_turn_rate)
        return rate


class Drive(Command):
    """Plain driving. The drivetrain's default command is AutoAim, which builds on it."""

    def __init__(self, drivetrain: Drivetrain, sticks: Sticks) -> None:
        super().__init__()
        self._drivetrain, self._sticks = drivetrain, sticks
        self.addRequirements(drivetrain)

    def execute(self) -> None:
        self._drivetrain.drive(*self._sticks.translation(), self._sticks.rotation())

    def end(self, interrupted: bool) -> None:
        self._drivetrain.stop()
