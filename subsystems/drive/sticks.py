"""Field-centric driving from the driver's side of the field."""

import math
from collections.abc import Callable

from lib.maths import clamp
from runtime.gamepad import Gamepad
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain


def shaped(travel: float, deadband: float) -> float:
    """Zero inside the deadband, then squared, which gives fine control near the centre."""
    share = clamp((abs(travel) - deadband) / (1 - deadband), 0.0, 1.0)
    return math.copysign(share * share, travel)


class Sticks:
    """Turns the driver's sticks into velocities in the field's frame."""

    def __init__(
        self, pad: Gamepad, drivetrain: Drivetrain, state: RobotState, shooting: Callable[[], bool]
    ) -> None:
        self.pad = pad
        self._drivetrain, self._state, self._shooting = drivetrain, state, shooting
        # The driver's own idea of forward: a direction, and whether it is in the odometry's frame.
        self._chosen: tuple[float, bool] | None = None
        self._chosen_as = state.side

    def reset_forward(self) -> None:
        """Makes the way that the robot faces the stick's forward. The pose is left alone."""
        pose, odometry = self._state.pose, self._state.odometry
        # An untrusted heading may yet jump when tags appear, and forward must not jump with it.
        self._chosen = (pose.heading, False) if pose.trusted else (odometry.heading, True)
        self._chosen_as = self._state.side

    def forward(self) -> float:
        """The field direction in which pushing the stick away drives."""
        if self._chosen is None or self._chosen_as is not self._state.side:
            return self._state.side.forward
        direction, by_odometry = self._chosen
        if by_odometry:
            return direction + self._state.pose.heading - self._state.odometry.heading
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
        gap, step = math.hypot(want_x - vx, want_y - vy), acceleration * self._state.dt
        if gap <= step:
            return want_x, want_y
        return vx + (want_x - vx) * step / gap, vy + (want_y - vy) * step / gap

    def rotation(self) -> float:
        config = self._drivetrain.config
        rate = -shaped(self.pad.right_x, config.deadband) * config.max_turn_rate
        if self._shooting():
            return clamp(rate, -config.shooting_turn_rate, config.shooting_turn_rate)
        return rate
