"""What the robot's logic needs of each device. Phoenix and lockstep each implement it."""

from typing import Protocol

from wpimath.geometry import Pose2d

from hardware.inputs import ModuleReading, MotorInputs
from lib.pose import Odometry


class Motor(Protocol):
    """One mechanism's motor and its followers, in radians of the mechanism from its zero."""

    def read(self) -> MotorInputs:
        """As of the last `Devices.refresh`."""

    def set_voltage(self, volts: float, past_limits: bool = False) -> None:
        """Only homing goes `past_limits`."""

    def go_to(self, position: float, velocity: float = 0.0) -> None: ...
    def spin_at(self, velocity: float) -> None: ...
    def stop(self) -> None: ...
    def set_position(self, position: float) -> None:
        """Tell the motor where it is, without moving it."""

    def engage_follower(self, index: int, engaged: bool) -> None:
        """A follower coasts until it is engaged."""


class Servos(Protocol):
    def set(self, share: float) -> None:
        """From 0, retracted, to 1."""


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


class SignalLog(Protocol):
    """The motor controllers' own log of every signal. It fills a disk if it is left on."""

    def start(self) -> None: ...
    def mark(self, key: str, text: str) -> None: ...
    def stop(self) -> None: ...


class SerialPort(Protocol):
    """The part of pyserial's port that is used. Neither call waits; both may raise OSError."""

    def read(self, size: int, /) -> bytes: ...
    def write(self, data: bytes, /) -> int | None: ...
    def close(self) -> None: ...
