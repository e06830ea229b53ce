"""Publishes each error that the filter has learned, and says what to type in if it is large."""

import math
from collections.abc import Sequence
from dataclasses import replace

from config.swerve import module_constants
from lib.camera import Camera
from lib.game import structure_names
from lib.layout import Layout
from lib.localization.estimator import KalmanEstimator
from lib.localization.motion import LATENCY, WHEEL_SCALE
from runtime.alerts import WARNING, Notice
from subsystems.vision.dashboard import Telemetry

PREFIX = "/Vision/Learned/"
# Smaller errors than these are usual, and the filter's allowance for them is enough.
LARGE_ANGLE, LARGE_PLACE, LARGE_LATENCY, LARGE_WHEEL_SCALE = math.radians(4), 0.08, 0.04, 0.04
SURE = 4  # a value is advised once its sigma is this many times smaller than those
STAYS = 0.8  # an alert that is showing stays down to this share of them
NEWS = 0.1  # and its text changes when the value has moved by this share
INCH = 0.0254


def learned_mount(estimator: KalmanEstimator, stated: Camera) -> Camera:
    state, at = estimator.filter.state, estimator.filter.states.cameras[stated.name]
    yaw, left = state[at.yaw], state[at.left]
    if estimator.turret and stated.name == estimator.turret.camera:
        # The filter leaves open how much is the turret's. Take the share that was settled on.
        turned = state[estimator.filter.states.turret] - estimator.turret.offset
        yaw, left = yaw + turned, left + turned * stated.x
    return replace(
        stated,
        x=stated.x + state[at.forward],
        y=stated.y + left,
        z=stated.z + state[at.up],
        pitch=stated.pitch + state[at.pitch],
        yaw=stated.yaw + yaw,
        roll=stated.roll + state[at.roll],
    )


class Learned:
    def __init__(
        self,
        estimator: KalmanEstimator,
        layout: Layout,
        cameras: Sequence[Camera],
        telemetry: Telemetry,
    ) -> None:
        self._estimator, self._filter, self._telemetry = estimator, estimator.filter, telemetry
        self._cameras = {camera.name: camera for camera in cameras}
        self._hubs = {name: tag for tag, name in structure_names(layout).items() if "hub" in name}
        self._notices = {name: Notice(WARNING) for name in self._cameras}
        self._wheels = Notice(WARNING)
        self._advised: dict[
            tuple[int, ...], float
        ] = {}  # each large error, as it was when its alert came

    def report_camera(self, name: str) -> None:
        stated, at = self._cameras[name], self._filter.states.cameras[name]
        mount = learned_mount(self._estimator, stated)
        angles = map(math.degrees, (mount.roll, mount.pitch, mount.yaw))
        self._telemetry.show_array(
            f"{PREFIX}{name}",
            [
                *(round(metres, 3) for metres in (mount.x, mount.y, mount.z)),
                *(round(degrees, 1) for degrees in angles),
                round(stated.latency + self._filter.latency(name), 3),
                round(1 + self._filter.state[at.focal], 3),
            ],
        )
        turret, knocks = self._estimator.turret, self._estimator.recovery.knocks
        edits = []
        for key, index in (("x", at.forward), ("y", at.left), ("z", at.up)):
            if error := self._large((index,), LARGE_PLACE):
                edits.append(f"{key}={getattr(stated, key) + error:.3f}")
        for key, index in (("pitch", at.pitch), ("yaw", at.yaw), ("roll", at.roll)):
            # A knock, and the yaw of a turret's camera, have alerts of their own.
            if knocks.change(index) or (key == "yaw" and turret and name == turret.camera):
                continue
            if error := self._large((index,), LARGE_ANGLE):
                edits.append(f"{key}=radians({math.degrees(getattr(stated, key) + error):.1f})")
        if error := self._large((LATENCY, at.latency), LARGE_LATENCY):
            edits.append(f"latency={stated.latency + error:.3f}")
        text = f"Camera {name} is not as constants.py says: measure it, or set "
        self._notices[name].show(text + ", ".join(edits) if edits else "")

    def report_robot(self) -> None:
        show, turret = self._telemetry.show, self._estimator.turret
        radius = module_constants()[0].wheel_radius
        show(PREFIX + "WheelRadius", round(radius * (1 + self._filter.state[WHEEL_SCALE]), 5))
        for name, tag in self._hubs.items():
            offset = [round(metres, 3) for metres in self._estimator.structure_offset(tag)]
            self._telemetry.show_array(PREFIX + name.title().replace(" ", "") + "Offset", offset)
        if turret:
            show(PREFIX + "TurretOffsetDeg", round(math.degrees(turret.offset), 1))
            show(PREFIX + "TurretOffsetSigmaDeg", round(math.degrees(turret.sigma), 1))

        text, calibrated = "", self._filter.config.initial_wheel_scale - 1
        if error := self._large((WHEEL_SCALE,), LARGE_WHEEL_SCALE, calibrated):
            scale = 1 + calibrated + error
            text = (
                f"Wheels roll {scale:.1%} as far as typed: set the wheel radius in "
                f"tuner_constants.py to {radius * scale / INCH:.3f} in"
            )
        self._wheels.show(text)

    def close(self) -> None:
        for notice in (*self._notices.values(), self._wheels):
            notice.show("")

    def _large(self, states: tuple[int, ...], limit: float, known: float = 0.0) -> float:
        """The sum of these states if it is surely large, else 0. It ignores small changes."""
        error = sum(self._filter.state[i] for i in states) - known
        advised = self._advised.get(states, 0.0)
        if abs(error) < limit * (STAYS if advised else 1):
            advised = 0.0
        elif abs(error - advised) > NEWS * limit:
            is_sure = max(map(self._filter.sigma, states)) < limit / SURE
            advised = error if is_sure else advised
        self._advised[states] = advised
        return advised
