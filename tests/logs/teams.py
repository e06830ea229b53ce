"""One drive, logged in each of the ways that teams' loggers write it."""

import math
import random
import struct
from typing import NamedTuple

from robotpy_apriltag import AprilTagField
from wpimath.geometry import Pose2d, Pose3d, Rotation2d, Translation2d
from wpimath.kinematics import ChassisSpeeds, SwerveDrive4Kinematics
from wpiutil import wpistruct

from lib.layout import Layout

PARKED = 1.5  # seconds before the robot moves
RADIUS, LATENCY = 0.0476, 0.03
CORNERS = [Translation2d(x, y) for x in (0.27, -0.27) for y in (0.28, -0.28)]
POSE, MODULES, STATES = (
    "struct:Pose2d",
    "struct:SwerveModulePosition[]",
    "struct:SwerveModuleState[]",
)
OBSERVATION = (
    "double timestamp;Pose3d pose;double ambiguity;int32 tagCount;double averageTagDistance;"
    "enum {MEGATAG_1=0, MEGATAG_2=1, PHOTONVISION=2} int32 type;"
)


def write_log(path, entries, header=b""):
    """`entries` maps (key, type) to pairs of seconds and bytes or doubles, each in one run."""

    def record(entry, seconds, values):
        data = values if isinstance(values, bytes) else struct.pack(f"<{len(values)}d", *values)
        return struct.pack("<BIIq", 0x7F, entry, len(data), round(seconds * 1e6)) + data

    parts = [b"WPILOG\x00\x01", struct.pack("<I", len(header)), header]
    for number, ((key, kind), samples) in enumerate(entries.items(), 1):
        texts = b"".join(struct.pack("<I", len(t)) + t for t in (key.encode(), kind.encode(), b""))
        parts.append(record(0, 0, struct.pack("<BI", 0, number) + texts))
        parts += [record(number, time, values) for time, values in samples]
    path.write_bytes(b"".join(parts))
    return path


def truth(time):
    t = max(0.0, time - PARKED)
    return 2.4 - 0.4 * (1 - math.cos(1.7 * t)), 3.2 + 1 - math.cos(t), 0.7 * math.cos(1.3 * t)


def worst_error(rows):
    return max(math.dist((x, y), truth(t)[:2]) for t, x, y, _ in rows if t > 1)


class Loop(NamedTuple):
    time: float
    fused: Pose2d  # starts at the origin, is pulled in by vision, and then jitters with it
    gyro: float  # radians, from wherever the robot booted
    speeds: ChassisSpeeds
    states: list  # m/s and radians of each module
    positions: list  # metres and radians


def loops(rate, seconds):
    kinematics, noise = SwerveDrive4Kinematics(*CORNERS), random.Random(1).gauss
    rolled, angles = [3.0, -7.0, 0.5, 12.0], [0.0] * 4
    jitter = [0.0, 0.0]
    for i in range(1, round(rate * seconds)):
        time = i / rate
        (x0, y0, h0), (x, y, h) = truth(time - 1 / rate), truth(time)
        velocity = (x - x0) * rate, (y - y0) * rate, (h - h0) * rate
        speeds = ChassisSpeeds.fromFieldRelativeSpeeds(*velocity, Rotation2d((h + h0) / 2))
        states = []
        for m, state in enumerate(kinematics.toSwerveModuleStates(speeds)):
            state.optimize(Rotation2d(angles[m]))  # so some wheels roll backwards
            rolled[m], angles[m] = rolled[m] + state.speed / rate, state.angle.radians()
            states.append((state.speed, angles[m]))
        share = min(1.0, time / 0.8)
        if i % (rate // 25) == 0:
            jitter = [0.9 * error + noise(0, 0.008) for error in jitter]
        fused = Pose2d(share * x + jitter[0], share * y + jitter[1], share * h)
        yield Loop(time, fused, h + 2.9, speeds, states, list(zip(rolled, angles, strict=True)))


class Recorder(dict):
    """Like most loggers, it leaves out a value that has not changed."""

    repeats = False

    def put(self, key, kind, time, value):
        if isinstance(value, Pose2d | Pose3d | Rotation2d | ChassisSpeeds):
            value = wpistruct.pack(value)
        elif isinstance(value, list):
            value = tuple(number for pair in value for number in pair)
        samples = self.setdefault((key, kind), [])
        if self.repeats or not samples or samples[-1][1] != value:
            samples.append((time, value))

    def without(self, *parts):
        return {k: v for k, v in self.items() if not any(part in k[0] for part in parts)}


def pictures(seconds, field, rate=25, blind=(3.0, 4.5), sigma=0.005):
    """Arrival time, pose, and the range of each of the three nearest tags."""
    tags, noise = Layout.official(field).tags, random.Random(2).gauss
    for i in range(2, round(rate * seconds)):
        if not blind[0] < i / rate < blind[1]:
            x, y, heading = truth(i / rate - LATENCY)
            ranges = {n: math.dist((x, y, 0), tag[:3]) for n, tag in tags.items()}
            nearest = {n: ranges[n] for n in sorted(ranges, key=ranges.get)[:3]}
            yield i / rate, Pose2d(x + noise(0, sigma), y + noise(0, sigma), heading), nearest


def add_limelight(log, seconds, field):
    for time, pose, tags in pictures(seconds, field):
        head = (pose.x, pose.y, 0, 0, 0, pose.rotation().degrees(), 1000 * LATENCY, 3, 1.5)
        tail = [v for n, reach in tags.items() for v in (n, 0, 0, 0.01, reach - 0.3, reach, 0.1)]
        values = (*head, sum(tags.values()) / 3 - 0.3, 0.5, *tail)
        log.put("NT:/limelight/botpose_wpiblue", "double[]", time + 0.001, values)
        log.put("NT:/limelight/botpose_orb_wpiblue", "double[]", time + 0.0011, values)


def ctre(seconds=6, field=AprilTagField.k2026RebuiltWelded):
    """DataLogManager, with the Telemetry class that Tuner X generates."""
    log = Recorder()
    for loop in loops(250, seconds):
        t, pose = loop.time, loop.fused
        log.put("NT:/DriveState/Pose", POSE, t, pose)
        log.put("NT:/DriveState/Speeds", "struct:ChassisSpeeds", t + 1e-5, loop.speeds)
        log.put("NT:/DriveState/ModuleStates", STATES, t + 2e-5, loop.states)
        log.put("NT:/DriveState/ModuleTargets", STATES, t + 3e-5, [(t, 0.0)] * 4)
        log.put("NT:/DriveState/ModulePositions", MODULES, t + 4e-5, loop.positions)
        log.put("NT:/DriveState/Timestamp", "double", t + 5e-5, (t + 40.956,))
        degrees = pose.rotation().degrees()
        log.put("NT:/Pose/robotPose", "double[]", t + 6e-5, (pose.x, pose.y, degrees))
    add_limelight(log, seconds, field)
    return log


def advantagekit(seconds=6, field=AprilTagField.k2026RebuiltWelded, types=(0, 1), extra=False):
    """The swerve and vision templates. With `extra`, the team has added a field to the record."""
    log = Recorder()
    schema = OBSERVATION.replace("Pose3d", "int32 id;Pose3d") if extra else OBSERVATION
    log.put("/.schema/struct:PoseObservation", "structschema", 0.0, schema.encode())
    seen = {round(time * 50): rest for time, *rest in pictures(seconds, field)}
    for loop in loops(50, seconds):
        t = loop.time
        log.put("/Timestamp", "int64", t, struct.pack("<q", round(t * 1e6)))
        log.put("/Drive/Gyro/YawPosition", "struct:Rotation2d", t, Rotation2d(loop.gyro))
        log.put("/Drive/Gyro/YawVelocityRadPerSec", "double", t, (loop.speeds.omega,))
        for m, (metres, angle) in enumerate(loop.positions):
            table = f"/Drive/Module{m}"
            log.put(f"{table}/DrivePositionRad", "double", t, (metres / RADIUS,))
            log.put(f"{table}/DriveVelocityRadPerSec", "double", t, (loop.states[m][0] / RADIUS,))
            log.put(f"{table}/TurnPosition", "struct:Rotation2d", t, Rotation2d(angle))
        log.put("/RealOutputs/Odometry/Robot", POSE, t, loop.fused)
        log.put("/RealOutputs/Odometry/TrajectorySetpoint", POSE, t, Pose2d(t, 1, 0))
        log.put("/RealOutputs/SwerveStates/Measured", STATES, t, loop.states)
        log.put("/RealOutputs/SwerveStates/Setpoints", STATES, t, [(t, 0.0)] * 4)
        pose, tags = seen.get(round(t * 50), (None, {}))
        packed = wpistruct.pack(Pose3d(pose)) if pose else b""
        observations = b"".join(
            struct.pack("<d", t - LATENCY)
            + bytes(4 * extra)
            + packed
            + struct.pack("<didi", 0.1, 3, sum(tags.values()) / 3 - 0.2, kind)
            for kind in types
            if pose
        )
        log.put("/Vision/Camera0/PoseObservations", "struct:PoseObservation[]", t, observations)
        log.put("/Vision/Camera0/TagIds", "int64[]", t, struct.pack(f"<{len(tags)}q", *tags))
        log.put("/RealOutputs/Vision/Camera0/RobotPoses", "struct:Pose3d[]", t, packed)
    return log


def epilogue(seconds=6):
    """Its keys are the team's field and method names, and it logs each one in every loop."""
    log = Recorder()
    log.repeats = True
    for loop in loops(50, seconds):
        t, drive = loop.time, "NT:/Robot/m_robotContainer/m_robotDrive"
        log.put(f"{drive}/getPose", POSE, t, loop.fused)
        log.put(f"{drive}/m_goalPose", POSE, t, Pose2d(5, 5, 0))
        log.put(f"{drive}/getModulePositions", MODULES, t + 1e-4, loop.positions)
        # A navX counts degrees clockwise, and wraps.
        yaw = -math.degrees(math.remainder(loop.gyro, math.tau))
        log.put(f"{drive}/m_gyro/yaw", "double", t + 2e-4, (yaw,))
        log.put(f"{drive}/m_gyro/pitch", "double", t + 2e-4, (0.1,))
    add_limelight(log, seconds, AprilTagField.k2026RebuiltWelded)
    return log


def doglog(seconds=6):
    """With its default options nothing of NetworkTables is logged, so no camera's own arrays."""
    log, field = Recorder(), AprilTagField.k2026RebuiltWelded
    log.put("systemTime", "int64", 5.0, struct.pack("<q", 1_772_898_715_000_000))
    for loop in loops(50, seconds):
        log.put("/Robot/Localization/EstimatedPose", POSE, loop.time, loop.fused)
        log.put("/Robot/Swerve/ModuleStates", STATES, loop.time, loop.states)
        log.put("/Robot/Swerve/ModuleTargets", STATES, loop.time, [(loop.time, 0.0)] * 4)
        log.put("/Robot/Imu/RobotHeading", "double", loop.time, (math.degrees(loop.gyro),))
    for time, pose, _ in pictures(seconds, field, sigma=0.03):
        log.put("/Robot/Vision/limelight-left/Pose", POSE, time + 0.01, pose)
    return log
