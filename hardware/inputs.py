"""All that the robot learns from outside in one loop, as one record of plain values.

`runtime.reader` fills it in the read stage. No other robot code reads a device or a clock.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from lib.game import Alliance
from lib.localization.frames import Sample
from lib.pose import Odometry


class StationInputs(NamedTuple):
    """The Driver Station. It is asked at each change of mode, and otherwise five times a second."""

    asked_at: float = 0.0
    mode: str = "disabled"  # or "auto", "teleop" or "test"
    fms_attached: bool = False
    alliance: Alliance | None = None
    game_data: str = ""
    match_time: float = -1.0
    gamepads_connected: tuple[bool, ...] = (True, True)


class GamepadInputs(NamedTuple):
    axes: Sequence[float] = ()
    buttons: int = 0
    pov: int = -1


class FollowerInputs(NamedTuple):
    connected: bool
    velocity: float  # of the mechanism, as this motor sees it
    amps: float


class MotorInputs(NamedTuple):
    """In radians of the mechanism. Volts and amps are signed: positive drives it forward."""

    position: float = 0.0
    velocity: float = 0.0
    volts: float = 0.0
    amps: float = 0.0
    connected: bool = False
    configured: bool = False
    zeroed: bool = False  # it has been told where it is since it last had power
    followers: tuple[FollowerInputs, ...] = ()


class ModuleReading(NamedTuple):
    distance: float  # metres rolled
    speed: float
    angle: float  # of the wheel, by the module's encoder
    steer_motor_angle: float  # the same by the steer motor's own rotor, unwrapped, from any zero


Packet = tuple[float, bytes]  # when it arrived, in seconds, and its bytes


class CameraInputs(NamedTuple):
    """A camera's topics. Each part is None in a loop that has no use for it."""

    heartbeat: float | None = None
    megatag1: Sequence[Sample] | None = None
    megatag2: Sequence[Sample] | None = None
    # The newest picture's capture time, rawfiducials and targetpose_cameraspace.
    tags: tuple[float, Sequence[float], Sequence[float]] | None = None
    # PhotonVision and Limelight OS 2027 send one packet for each picture, in place of all those.
    packets: Sequence[Packet] | None = None
    newest_packet: Packet | None = None
    packet_type: str = ""  # as PhotonVision names it
    unread: int = 0  # pictures that came too close to the next to be needed


class Inputs(NamedTuple):
    time: float = 0.0  # FPGA seconds
    station: StationInputs = StationInputs()
    gamepads: tuple[GamepadInputs, ...] = (GamepadInputs(), GamepadInputs())
    battery: float = 12.0  # volts
    odometry: Odometry = Odometry(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    modules: Sequence[ModuleReading] = ()  # in test mode only
    swerve_missing: Sequence[str] = ()  # devices that are off the CAN bus
    motors: Mapping[str, MotorInputs] = {}  # by mechanism
    encoders: Mapping[str, tuple[float | None, ...]] = {}  # turns; None while off the bus
    switches: Mapping[int, bool] = {}  # the level on each DIO channel
    cameras: Mapping[str, CameraInputs] = {}
    gimbal: Any = None  # GimbalInputs, on a robot that has one
    dashboard: Mapping[str, Any] = {}  # by topic
    log_problem: str = ""
    save_problems: Mapping[str, str] = {}  # by file, while its last write has failed
