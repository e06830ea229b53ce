"""Ordinary driving, except that while AutoAim is on the heading locks on our hub."""

import math

import ntcore
from commands2 import cmd

import config as entry
from commands.driving import Drive
from commands.shooter.shooter import Shooter
from lib.alignment.heading_lock import HeadingLock
from lib.alignment.steering import bearing
from lib.game import Structure, targets
from lib.pose import PoseEstimate
from runtime.alerts import WARNING, Notice
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain
from subsystems.drive.sticks import Sticks
from subsystems.vision.localization import Localization
from subsystems.vision.locator import Locator

HYSTERESIS = 0.1  # metres, so that the lock does not flicker at the edge of its range
NO_TAG = "no hub tag in view"


class AutoAim(Drive):
    """The drivetrain's default command, so it comes back by itself after an alignment."""

    def __init__(
        self,
        config: entry.AutoAim,
        camera: str | None,
        drivetrain: Drivetrain,
        sticks: Sticks,
        shooter: Shooter,
        localization: Localization,
        state: RobotState,
    ) -> None:
        super().__init__(drivetrain, sticks)
        self._config, self._camera = config, camera
        self._shooter, self._localization, self._state = shooter, localization, state
        self._locator: Locator | None = None  # there while it is switched on
        self._lock: HeadingLock | None = None
        self._status = ntcore.NetworkTableInstance.getDefault().getEntry("/AutoAim/Status")
        self._shown, self._notice = "", Notice(WARNING)
        self._show("off")
        # AutoAim is on while this is scheduled, so a change of mode switches it off.
        self.switch = cmd.startEnd(self._switch_on, self._switch_off).withName("AutoAim")

    @property
    def locked(self) -> bool:
        return self._lock is not None

    def execute(self) -> None:
        try:
            self._drive()
        except Exception:
            self.switch.cancel()  # or the same error would stop the driver in every loop
            raise

    def _drive(self) -> None:
        pose = self._pose_in_range()
        if pose is None:
            self._lock = None
            super().execute()
            return
        config, drivetrain = self._config, self._drivetrain
        self._lock = self._lock or HeadingLock(
            (config.kp, config.ki, config.kd),
            config.max_turn_rate,
            config.slew_rate,
            drivetrain.commanded[2],
        )
        self._shooter.keep_aiming()
        heading, rate, goal, goal_rate = self._heading_and_goal(pose)
        coasting = (rate - goal_rate) * drivetrain.response.lag
        omega = self._lock.turn_rate(heading + coasting, rate, goal, goal_rate, self._state.dt)
        drivetrain.drive(*self._sticks.translation(), omega)

    def end(self, interrupted: bool) -> None:
        self._lock = None
        if self._locator:
            self._show("on")
        super().end(interrupted)

    def _pose_in_range(self) -> PoseEstimate | None:
        if self._locator is None:
            return None
        if self._side is not self._state.side:
            self._switch_on()
        shooter, hub = self._shooter, self._side.hub
        turret = shooter.aiming.turret
        faces_hub = turret is not None and not turret.config.facing
        pose = self._locator.pose() if faces_hub or self._state.pose.trusted else None
        if pose is None and (self._lock or not faces_hub):
            # The front camera may be turned away from the hub, so use the shooter's camera.
            solution = shooter.planner.solution()
            sees = shooter.camera.sees_hub and not self._state.inputs.odometry.stalled
            pose = solution.pose if solution and sees else None
        if pose is None:
            self._show(NO_TAG)
            return None
        reach = self._config.max_distance + HYSTERESIS * self.locked
        in_range = math.hypot(hub.x - pose.x, hub.y - pose.y) < reach
        self._show("locked" if in_range else "too far from the hub")
        return pose if in_range else None

    def _heading_and_goal(self, pose: PoseEstimate) -> tuple[float, float, float, float]:
        """The heading and its rate, then those that are wanted."""
        aiming, hub = self._shooter.aiming, self._side.hub
        if not aiming.turret_can_turn and (solution := self._shooter.planner.solution()):
            # The robot does the aiming, so it must lead the hub just as a turret would.
            pose = solution.pose
            goal = pose.heading + solution.turret - aiming.barrel_angle
            return pose.heading, pose.omega, goal, solution.turret_rate + pose.omega
        goal, goal_rate = bearing(hub.x - pose.x, hub.y - pose.y, pose.vx, pose.vy)
        facing = aiming.turret.config.facing if aiming.turret else 0.0
        return pose.heading, pose.omega, goal - facing, goal_rate

    def _switch_on(self) -> None:
        state = self._state
        self._side = state.side
        hub = targets(state.field, state.side, Structure.HUB)
        self._locator = Locator(self._localization, state, self._camera, hub)
        self._show("on")

    def _switch_off(self) -> None:
        if self._locator:
            self._locator.close()
        self._locator = self._lock = None
        self._show("off")

    def _show(self, status: str) -> None:
        if status != self._shown:
            self._shown = status
            self._status.setString(status)
            blind = "AutoAim sees no hub tag: turn the robot until it does"
            self._notice.show(blind if status == NO_TAG else "")
