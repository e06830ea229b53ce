"""The swerve, commanded in the field's frame or its own."""

import math
from collections.abc import Callable

import ntcore
from commands2 import Subsystem

import compat
from config import Drive
from config.swerve import module_constants, top_speed
from hardware.interfaces import Swerve
from lib.alignment.response import ResponseTime
from lib.gyro_fallback import GyroFallback
from lib.level import Level
from lib.maths import clamp, rotate, wrap
from lib.pose import PoseEstimate
from runtime.alerts import WARNING, Notice
from runtime.state import RobotState

CHECK_PERIOD = 0.2  # seconds
ROLLING = 0.5  # m/s, at which it cannot be resting on a ball
CROOKED = math.radians(2)
FLAT_OUT = 0.8  # of top speed. Beyond it a wheel is short of volts, not late.
LATE = 0.2  # seconds to respond, beyond which the team is told


@compat.keeps_old_attributes
class Drivetrain(Subsystem):
    def __init__(self, config: Drive, swerve: Swerve, state: RobotState) -> None:
        super().__init__()
        self.config = config
        self.swerve = swerve
        self.max_speed = top_speed()
        self.commanded = (0.0, 0.0, 0.0)  # field frame
        self.requested_at = -math.inf  # when a command last steered it
        # While it aims the launcher, the turn rates that keep the shot within reach.
        self.turn_limits: tuple[float, float] | None = None
        wheel = module_constants()[0]
        self._radius = math.hypot(wheel.location_x, wheel.location_y)
        self.response = ResponseTime(self._radius)
        self._sent = self.commanded  # in the odometry's frame
        self._response_entry = ntcore.NetworkTableInstance.getDefault().getEntry(
            "/Drive/ResponseTimeS"
        )
        self._level_entry = ntcore.NetworkTableInstance.getDefault().getEntry(
            "/Drive/LevelErrorDeg"
        )
        self._late_notice = Notice(WARNING)
        # How much of a request the battery can pay for.
        self.affordable: Callable[[float, float, float], tuple[float, float, float]] = (
            lambda vx, vy, omega: (vx, vy, omega)
        )
        self._state = state
        self._request, self._was_limited = self.commanded, False
        self._fallback, self._level = GyroFallback(), Level()
        self._gyro_notice, self._bus_notice, self._level_notice = (
            Notice(),
            Notice(),
            Notice(WARNING),
        )

    def update(self, now: float) -> None:
        """Makes this loop's odometry."""
        odometry = self._fallback.update(self._state.inputs.odometry)
        if any(self._level.offset) and odometry.gyro_ok:
            odometry = odometry._replace(tilt=self._level.tilt(odometry.pitch, odometry.roll))
        state = self._state
        state.odometry, wheels = odometry, state.inputs.odometry
        vx, vy, omega = self._sent
        flat_out = math.hypot(vx, vy) + abs(omega) * self._radius > FLAT_OUT * self.max_speed
        if (state.teleop or state.autonomous) and not (wheels.stalled or flat_out):
            measured = (*rotate(wheels.vx, wheels.vy, wheels.heading), wheels.omega)
            self.response.observe(self._sent, measured, state.dt)
        else:
            self.response.pause()

    def check(self, now: float) -> None:
        """Updates its alerts. Called a few times a second."""
        inputs, level = self._state.inputs, self._level
        self._report_response()
        lost = not self._state.odometry.gyro_ok
        self._gyro_notice.show("Gyro is lost: steering by wheels and cameras" if lost else "")
        missing = inputs.swerve_missing
        self._bus_notice.show(f"Off the CAN bus: {', '.join(missing)}" if missing else "")
        is_flat = self._is_on_flat_floor() and not lost
        pitch, roll, is_sure = inputs.odometry.pitch, inputs.odometry.roll, self._state.pose.trusted
        level.observe(pitch, roll, is_flat, is_sure, CHECK_PERIOD)
        self._level_entry.setDouble(round(math.degrees(level.steady_error), 1))
        effect = (
            "which is allowed for"
            if any(level.offset)
            else "which holds fire and blunts the cameras"
        )
        self._level_notice.show(
            f"Pigeon reads {math.degrees(level.steady_error):.0f} deg of tilt, {effect}. "
            "If the floor is level, run its mount calibration in Tuner X"
            if level.steady_error > CROOKED
            else ""
        )

    def coasted(self, pose: PoseEstimate) -> PoseEstimate:
        """Where a late drivetrain takes the robot before it obeys. Steer from there."""
        if not (lag := self.response.lag):
            return pose
        heading = wrap(pose.heading + pose.omega * lag)
        return pose._replace(x=pose.x + pose.vx * lag, y=pose.y + pose.vy * lag, heading=heading)

    def drive(self, vx: float, vy: float, omega: float) -> None:
        """Velocities in the field's frame. Anything but finite numbers stops the robot."""
        self._request = (vx, vy, omega) if math.isfinite(vx + vy + omega) else (0.0, 0.0, 0.0)
        self.requested_at = self._state.now
        self._send()

    def drive_relative(self, forward: float, left: float, omega: float) -> None:
        self.drive(*rotate(forward, left, self._state.pose.heading), omega)

    def stop(self) -> None:
        self.drive(0.0, 0.0, 0.0)

    def write(self, now: float) -> None:
        """Sends the last request again if its limits have changed, as between an auto's paths."""
        idle = self.requested_at != now and (self.turn_limits or self._was_limited)
        # A command that ran after the one that steered may have started the launcher.
        if idle or math.dist(self.affordable(*self.commanded), self.commanded) > 0.01:
            self._send()

    def reach_x(self, heading: float) -> float:
        """How far the bumpers stick out from the centre, along the field's length."""
        length, width = self.config.bumper_length, self.config.bumper_width
        return (length * abs(math.cos(heading)) + width * abs(math.sin(heading))) / 2

    def _send(self) -> None:
        (vx, vy, omega), state = self._request, self._state
        self._was_limited = self.turn_limits is not None
        if self.turn_limits:
            omega = clamp(omega, *self.turn_limits)
        if (paid_for := self.affordable(vx, vy, omega)) != (vx, vy, omega):
            (vx, vy, omega), self._was_limited = paid_for, True
        self.commanded = (vx, vy, omega)
        self._sent = (*rotate(vx, vy, state.inputs.odometry.heading - state.pose.heading), omega)
        self.swerve.drive(*self._sent)

    def _report_response(self) -> None:
        response = self.response
        self._response_entry.setDouble(round(response.seconds, 2))
        if response.seconds < 0.8 * LATE:
            self._late_notice.show("")
        elif response.seconds > LATE and response.is_sure and not self._late_notice.text:
            self._late_notice.show(
                f"Drivetrain takes {response.seconds:.1f} s to respond. "
                "It is allowed for, but slows "
                "aiming: tune the drive gains in tuner_constants.py, and remove any ramp rate"
            )

    def _is_on_flat_floor(self) -> bool:
        state, pose = self._state, self._state.pose
        if state.enabled and math.hypot(pose.vx, pose.vy) < ROLLING and not state.test:
            return False
        if not pose.trusted:
            return not state.enabled and not state.on_field
        reach = math.hypot(self.config.bumper_length, self.config.bumper_width) / 2
        return not any(bump.contains(pose.x, pose.y, reach) for bump in state.field.bumps)
