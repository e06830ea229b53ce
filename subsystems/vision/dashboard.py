"""Vision's dashboard entries, the values that can be tuned live, and the log for replay."""

import json
import math
import struct
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import ntcore
from wpimath.geometry import Pose2d
from wpiutil import wpistruct

from lib.camera import Camera
from lib.localization.kalman import PoseFilter
from lib.localization.localizer import CameraRecord
from lib.localization.measurement import NoiseConfig
from lib.pose import Odometry, PoseEstimate
from runtime.alerts import WARNING, Notice

# Topic under /vision, field of NoiseConfig, and the values that make sense.
TUNABLES = (
    ("A_XY_MT1", "a_xy_mt1", 1e-6, 1000.0),
    ("A_XY_MT2", "a_xy_mt2", 1e-6, 1000.0),
    ("P_XY", "p_xy", 0.0, 5.0),
)
SETUP_VERSION = 1
POSE = struct.Struct("<3d")
TILT_STEP = 0.01


class Tunables:
    """A value that makes no sense leaves the default in force, and an alert says so."""

    def __init__(self, defaults: NoiseConfig) -> None:
        self._noise = self._defaults = defaults
        self.disabled = False
        table = ntcore.NetworkTableInstance.getDefault().getTable("vision")
        keys = ["disablevision"] + [key for key, *_ in TUNABLES]
        self._entries = [table.getEntry(key) for key in keys]
        self._entries[0].setDefaultBoolean(False)
        for entry, (_, name, _, _) in zip(self._entries[1:], TUNABLES, strict=True):
            entry.setDefaultDouble(getattr(defaults, name))
        self._topics = [f"/vision/{key}" for key in keys]
        self._dashboard: Mapping[str, Any] | None = None
        self._notice = Notice(WARNING)

    def take(self, dashboard: Mapping[str, Any]) -> NoiseConfig:
        """The noise settings that are in force. It also sets `disabled`."""
        if dashboard is self._dashboard:
            return self._noise
        self._dashboard = dashboard
        values: list[Any] = [dashboard.get(topic) for topic in self._topics]
        self.disabled = values[0] is True
        bad = [] if isinstance(values[0], bool | None) else ["disablevision must be true or false"]
        chosen = {}
        for value, (key, name, low, high) in zip(values[1:], TUNABLES, strict=True):
            if type(value) in (int, float) and low <= value <= high:
                chosen[name] = float(value)
            elif value is not None:
                bad.append(f"{key} must be a number from {low:g} to {high:g}")
        self._noise = replace(self._defaults, **chosen)
        texts = [f"/vision/{text}: using the default" for text in bad]
        if values[0] is True:
            texts.append("Vision is switched off by /vision/disablevision")
        self._notice.show("; ".join(texts))
        return self._noise

    def close(self) -> None:
        self._notice.show("")
        for entry in self._entries:
            entry.unpublish()


class Telemetry:
    def __init__(
        self, cameras: Sequence[Camera], pivot: tuple[float, float], field_name: str
    ) -> None:
        self._network = ntcore.NetworkTableInstance.getDefault()
        every = ntcore.PubSubOptions(keepDuplicates=True)
        # Packing a pose by hand costs a third of making a Pose2d and publishing that.
        wpistruct.forEachNested(Pose2d, self._add_schema)
        self._pose = self._network.getRawTopic("/Robot/Pose").publish("struct:Pose2d", every)
        self._odometry = self._network.getRawTopic("/Drive/Odometry").publish(
            "struct:Pose2d", every
        )
        self._yaw_rate = self._network.getDoubleTopic("/Drive/YawRate").publish()
        self._turret = self._network.getDoubleTopic("/Vision/TurretAngle").publish()
        self._footing: tuple[float, bool] | None = None
        self._publishers: dict[str, Any] = {}
        self._shown: dict[str, object] = {}
        turrets = {c.name: pivot for c in cameras if c.on_turret}
        setup = {"version": SETUP_VERSION, "field": field_name, "turrets": turrets}
        setup["mounts"] = [asdict(camera) for camera in cameras]
        self.show("/Vision/Setup", json.dumps(setup))

    def show(self, topic: str, value: float | str | bool, stamp: int = 0) -> None:
        """Publish a value if it has changed."""
        if self._shown.get(topic) == value:
            return
        self._shown[topic] = value
        if topic not in self._publishers:
            network = self._network
            kinds: dict[type, Any] = {bool: network.getBooleanTopic, str: network.getStringTopic}
            self._publishers[topic] = kinds.get(type(value), network.getDoubleTopic)(
                topic
            ).publish()
        self._publishers[topic].set(value, stamp)

    def show_array(self, topic: str, values: list[float]) -> None:
        if self._shown.get(topic) != values:
            self._shown[topic] = values
            if topic not in self._publishers:
                self._publishers[topic] = self._network.getDoubleArrayTopic(topic).publish()
            self._publishers[topic].set(values)

    def motion(self, pose: PoseEstimate, odometry: Odometry, turret: float | None) -> None:
        """Every loop: with the cameras' own topics, this is all that `tagshot replay` needs."""
        stamp = round(pose.time * 1e6)
        self._pose.set(POSE.pack(*pose[1:4]), stamp)
        self._odometry.set(POSE.pack(*odometry[1:4]), stamp)
        self._yaw_rate.set(odometry.yaw_rate, stamp)
        self._turret.set(math.nan if turret is None else turret, stamp)
        footing = odometry.tilt // TILT_STEP * TILT_STEP, odometry.gyro_ok
        if footing != self._footing:
            self._footing = footing
            self.show("/Drive/Tilt", footing[0], stamp)
            self.show("/Drive/GyroOk", footing[1], stamp)

    def camera(self, name: str, record: CameraRecord, tag_count: int, now: float) -> None:
        prefix = f"/SmartDashboard/{name}_"
        self.show(prefix + "numTargets", tag_count)
        if not record.accepted:
            return
        latest = max(record.accepted.values(), key=lambda residual: residual.measurement.time)
        self.show(prefix + "lastTimestamp", latest.measurement.time)
        self.show(prefix + "timeSinceLastReading", now - latest.measurement.time)
        self.show(prefix + "visionPoseError", math.hypot(latest.dx, latest.dy))
        for megatag, residual in record.accepted.items():
            self.show(f"{prefix}stdDevMT{megatag}", residual.measurement.along_sigma)

    def summary(self, pose: PoseEstimate, defended: bool, kalman: PoseFilter | None) -> None:
        self.show("/Vision/Trusted", pose.trusted)
        self.show("/Vision/UnderDefence", defended)
        self.show("/Vision/PositionSigma", pose.position_sigma)
        self.show("/Vision/HeadingSigma", pose.heading_sigma)
        self.show("/Vision/VelocitySigma", round(pose.velocity_sigma, 2))
        if kalman:
            for name, value in kalman.diagnostics().items():
                self.show("/Vision/Filter/" + name, value)

    def close(self) -> None:
        streams: tuple[Any, ...] = (self._pose, self._odometry, self._yaw_rate, self._turret)
        for publisher in (*streams, *self._publishers.values()):
            publisher.close()

    def _add_schema(self, name: str, schema: str) -> None:
        self._network.addSchema(name, "structschema", schema)
