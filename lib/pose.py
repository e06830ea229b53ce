"""What the drivetrain measures and what the robot believes, in plain floats for speed."""

from typing import NamedTuple


class Odometry(NamedTuple):
    """Wheels and gyro alone, in a frame that starts wherever the robot booted."""

    time: float  # FPGA seconds at which it was measured
    x: float
    y: float
    heading: float  # between -pi and pi
    vx: float  # robot frame: forward
    vy: float  # robot frame: left
    omega: float  # from the wheels
    yaw_rate: float  # from the gyro, or from the wheels while the gyro is lost
    tilt: float = 0.0  # away from level, in any direction
    gyro_ok: bool = True
    pitch: float = 0.0  # the two parts of `tilt`, as the gyro reports them
    roll: float = 0.0
    stalled: bool = False  # these values have stopped updating
    amps: float = 0.0  # that the swerve's motors take from the battery


class PoseEstimate(NamedTuple):
    """The fused pose, in the field frame."""

    time: float
    x: float
    y: float
    heading: float  # between -pi and pi
    vx: float
    vy: float
    omega: float
    position_sigma: float  # along the least certain direction
    heading_sigma: float
    trusted: bool  # tags have fixed it to the field, and it is still good enough to steer by
    velocity_sigma: float = 0.0  # m/s; large while the wheels and the cameras disagree
