"""The seam between the robot's logic and its devices. Phoenix and lockstep each implement it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from wpimath.geometry import Pose2d

from lib.pose import Odometry


class Motor(Protocol):
    """One mechanism's motor, in radians of the mechanism. Zero is where it was at power-on."""

    position: float
    velocity: float
    connected: bool
    configured: bool
    rebooted: bool  # true for the one loop after it restarts with its position lost

    def set_voltage(self, volts: float) -> None: ...
    def go_to(self, position: float, velocity: float = 0.0) -> None: ...
    def spin_at(self, velocity: float) -> None: ...
    def stop(self) -> None: ...
    def set_position(self, position: float) -> None:
        """Tell the motor where it is, without moving it."""


class ModuleReading(NamedTuple):
    distance: float  # metres rolled
    speed: float
    angle: float  # of the wheel, by the module's encoder
    steer_motor_angle: float  # the same by the steer motor's own rotor, unwrapped, from any zero


class Swerve(Protocol):
    """Modules are in the order front left, front right, back left, back right."""

    def read(self, now: float) -> Odometry: ...
    def drive(self, vx: float, vy: float, omega: float) -> None:
        """Velocities in the odometry's frame."""

    def point_wheels(self, angle: float) -> None: ...
    def stop(self) -> None: ...
    def set_drive_voltage(self, volts: float) -> None:
        """Wheels straight ahead, open loop. For SysId."""

    def set_steer_voltage(self, volts: float) -> None: ...
    def modules(self) -> list[ModuleReading]:
        """Costs more than `read`: not for every loop of a match."""

    def missing_devices(self) -> list[str]:
        """Names of devices that are off the CAN bus. Costs more than `read`."""

    def add_vision_measurement(
        self, pose: Pose2d, time: float, std_devs: tuple[float, float, float]
    ) -> None:
        """The conventional estimator. `time` is in FPGA seconds."""

    def reset_pose(self, pose: Pose2d) -> None: ...


class SerialPort(Protocol):
    """The part of pyserial's port that is used. Neither call waits; both may raise OSError."""

    def read(self, size: int, /) -> bytes: ...
    def write(self, data: bytes, /) -> int | None: ...
    def close(self) -> None: ...


@dataclass(frozen=True)
class Devices:
    swerve: Swerve
    turret: Motor
    launcher: Motor
    hood: Motor
    feeder: Motor
    intake: Motor
    refresh_motors: Callable[[], None]  # reads every mechanism's motor in one batch
    open_gimbal: Callable[[], SerialPort] | None = None  # None: the port named in constants.py
