"""The gimbal on the simulated robot: its firmware, its cable and its camera's true view."""

import math
import random
from typing import NamedTuple

import ntcore
import wpilib
from wpimath.geometry import Pose3d, Rotation3d, Transform3d, Translation3d

from config import Gimbal as GimbalConfig
from hardware.interfaces import SerialPort
from lib.gimbal import topics
from sim.gimbal.firmware import Firmware
from sim.world.truth import Truth

TRUE_FOV = math.radians(71.5)  # a 4 mm lens on a sensor 5.76 mm wide
MOUNT_ERROR = math.radians(0.2)  # sigma, in pan and in tilt


class TrueView(NamedTuple):
    """Where the lens really is, in WPILib's field axes."""

    time: float
    x: float
    y: float
    z: float
    roll: float
    pitch: float  # positive looks down
    yaw: float
    fov: float = TRUE_FOV


class Cable:
    """An open port. It only holds bytes: the firmware runs when the world steps."""

    def __init__(self) -> None:
        self.alive = True
        self.to_gimbal: list[tuple[float, bytes]] = []
        self.to_robot = b""

    def read(self, size: int, /) -> bytes:
        if not self.alive:
            raise OSError("unplugged")
        data, self.to_robot = self.to_robot[:size], self.to_robot[size:]
        return data

    def write(self, data: bytes, /) -> int:
        if not self.alive:
            raise OSError("unplugged")
        self.to_gimbal.append((wpilib.Timer.getFPGATimestamp(), data))
        return len(data)

    def close(self) -> None:
        self.alive = False


class SimGimbal:
    def __init__(self, config: GimbalConfig, seed: int) -> None:
        self._config = config
        self.firmware = Firmware(seed)
        self.cable = Cable()
        self._plugged, self._silent = True, False
        # Opening the port restarts it. A run begins with the first such restart already over.
        self.restarts_on_open = False
        chance = random.Random(f"gimbal mount {seed}")
        self._mount_error = chance.gauss(0, MOUNT_ERROR), chance.gauss(0, MOUNT_ERROR)
        self._truth = Truth(0.0, 0.0, 0.0, 0.0)
        tables = ntcore.NetworkTableInstance.getDefault()
        self._view_topic = tables.getDoubleArrayTopic(topics.SIM_VIEW).publish()
        self._camera_topic = tables.getTopic(topics.FRAME)

    def open(self) -> SerialPort:
        if not self._plugged:
            raise OSError(f"cannot open {self._config.port}: No such file or directory")
        if self.restarts_on_open:
            self.firmware.reboot()
        self.cable, self.restarts_on_open = Cable(), True
        return self.cable

    def step(self, truth: Truth) -> None:
        firmware, cable = self.firmware, self.cable
        for time, data in cable.to_gimbal:
            firmware.advance(min(time, truth.time))
            if not self._silent:
                firmware.receive(data)
        cable.to_gimbal.clear()
        firmware.advance(truth.time)
        roll, pitch, yaw = map(math.degrees, (truth.roll, truth.pitch, truth.heading))
        firmware.base = roll, pitch, yaw
        output = firmware.take_output()
        if output and not self._silent:
            cable.to_robot = (cable.to_robot + output)[-4096:]
        self._truth = truth
        if self._camera_topic.exists():
            self._view_topic.set(list(self.view()))

    def view(self) -> TrueView:
        config, truth, firmware = self._config, self._truth, self.firmware
        right = config.pan_sign * (math.radians(firmware.pan.angle) - config.forward_pan)
        up = config.tilt_sign * (math.radians(firmware.tilt.angle) - config.level_tilt)
        turned = Rotation3d(0, self._mount_error[1] - up, self._mount_error[0] - right)
        robot = Pose3d(
            truth.x, truth.y, truth.z, Rotation3d(truth.roll, truth.pitch, truth.heading)
        )
        head = robot.transformBy(Transform3d(Translation3d(*config.position), turned))
        lens = head.transformBy(Transform3d(config.lens_forward, 0, 0, Rotation3d()))
        turn = lens.rotation()
        return TrueView(truth.time, lens.x, lens.y, lens.z, turn.x, turn.y, turn.z)

    def unplug(self) -> None:
        self._plugged = self.cable.alive = False

    def plug_in(self) -> None:
        """Ends an unplugging, after which it boots, or a silence."""
        if not self._plugged:
            self.firmware.reboot()
        self._plugged, self._silent = True, False

    def reboot(self) -> None:
        self._silent = False
        self.firmware.reboot()

    def go_silent(self) -> None:
        """The port stays open, but nothing passes until `plug_in` or `reboot`."""
        self._silent = True

    def close(self) -> None:
        self.cable.close()
        self._view_topic.close()
