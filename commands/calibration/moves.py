"""Slow driving inside the calibration routine's space."""

import math

from commands.calibration.plan import FAR, LEFT, NEAR, RIGHT, SPEED, TURN_RATE, Spot
from lib.alignment.steering import Speeds, ramped, stopping_speed
from lib.maths import rotate
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain
from subsystems.drive.sticks import shaped

ACCELERATION, BRAKING, TURN_ACCELERATION = 2.5, 2.0, 4.0  # m/s^2 and rad/s^2
ARRIVED = 0.08  # metres
STRAY = 0.5  # metres outside the space at which it stops driving by itself
UNSURE = 0.25  # metres of pose uncertainty at which it does


class Moves:
    def __init__(self, drivetrain: Drivetrain, state: RobotState) -> None:
        self._drivetrain, self._state = drivetrain, state

    @property
    def problem(self) -> str:
        """Why it may not drive by itself, or nothing."""
        pose, side = self._state.pose, self._state.side
        if not pose.trusted or pose.position_sigma > UNSURE:
            return "until a camera sees the hub's tags"
        ahead, left = rotate(pose.x - side.hub.x, pose.y - side.hub.y, -side.forward)
        if NEAR - STRAY < -ahead < FAR + STRAY and RIGHT - STRAY < left < LEFT + STRAY:
            return ""
        return f"to 2 m in front of the {side.alliance.value} hub"

    @property
    def speed(self) -> float:
        return math.hypot(*self._drivetrain.commanded[:2])

    def toward(self, spot: Spot, turn_rate: float = 0.0, most: float = SPEED) -> bool:
        """One loop of driving. True once it is there."""
        pose, side = self._state.pose, self._state.side
        x, y = rotate(-spot[0], spot[1], side.forward)
        dx, dy = side.hub.x + x - pose.x, side.hub.y + y - pose.y
        gap = max(math.hypot(dx, dy), 1e-6)
        speed = min(stopping_speed(gap, BRAKING, reaction=0.3), most)
        self._drive(dx / gap * speed, dy / gap * speed, turn_rate)
        return gap < ARRIVED

    def brake(self) -> None:
        self._drive(0.0, 0.0, 0.0)

    def by_sticks(self) -> None:
        """From the robot's own point of view, since its heading may be unknown."""
        state, deadband = self._state, self._drivetrain.config.deadband
        right, down, _, _, turn = (*state.inputs.gamepads[0].axes, *(0.0,) * 5)[:5]
        speed = shaped(math.hypot(right, down), deadband) * SPEED
        vx, vy = rotate(speed, 0.0, state.pose.heading + math.atan2(-right, -down))
        self._drive(vx, vy, -shaped(turn, deadband) * TURN_RATE)

    def _drive(self, vx: float, vy: float, omega: float) -> None:
        dt, last = self._state.dt, self._drivetrain.commanded
        steps = ACCELERATION * dt, TURN_ACCELERATION * dt
        self._drivetrain.drive(*ramped(last, Speeds(vx, vy, omega), *steps))
