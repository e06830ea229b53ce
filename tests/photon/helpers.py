"""Exact views of tags, worked out with WPILib's geometry and not with the code under test."""

import math
from dataclasses import asdict, replace

from hypothesis import settings
from hypothesis import strategies as st
from robotpy_apriltag import AprilTagField, AprilTagFieldLayout
from wpimath.geometry import Pose3d, Rotation3d, Transform3d

from lib.camera import Camera, PhotonCamera
from lib.layout import Layout
from lib.photon.packets import MultiTag, Target
from sim.cameras import photon_packets
from tests.robots import robot_with

FIELD = AprilTagFieldLayout.loadField(AprilTagField.k2026RebuiltWelded)
LAYOUT = Layout.of(FIELD)
quick = settings(derandomize=True, max_examples=100, deadline=None, database=None)

# Any of these mounts, on a robot at any of these poses, has the blue hub's tags in front of it.
mounts = st.builds(
    PhotonCamera,
    st.just("Front"),
    *(st.floats(-0.4, 0.4), st.floats(-0.4, 0.4), st.floats(0.1, 0.8)),
    *(st.floats(-0.4, 0.1), st.floats(-0.3, 0.3), st.floats(-3.1, 3.1)),
)
poses = st.tuples(st.floats(0.6, 2.0), st.floats(3.6, 4.6), st.floats(-0.3, 0.3))


def lens_pose(mount, pose):
    robot = Pose3d(pose[0], pose[1], 0, Rotation3d(0, 0, pose[2]))
    turn = Rotation3d(mount.roll, mount.pitch, mount.yaw)
    return robot + Transform3d(mount.x, mount.y, mount.z, turn)


def quaternion(pose):
    q = pose.rotation().getQuaternion()
    return q.W(), q.X(), q.Y(), q.Z()


def target(mount, pose, tag, ambiguity=0.05):
    seen = Transform3d(lens_pose(mount, pose), FIELD.getTagPose(tag))
    x, y, z = seen.x, seen.y, seen.z
    angles = map(math.degrees, (math.atan2(-y, x), math.atan2(z, math.hypot(x, y))))
    return Target(*angles, 1 / x**2, tag, x, y, z, *quaternion(seen), ambiguity)


def multi_tag(mount, pose, tags, error=0.3):
    lens = lens_pose(mount, pose)
    return MultiTag((lens.x, lens.y, lens.z), quaternion(lens), error, tuple(tags))


def packet(targets=(), multi=None, latency=0.04, sent=81_000_000, corners=4):
    parts = [photon_packets.target(each, [1.5] * 2 * corners) for each in targets]
    head = photon_packets.head(7, sent, latency, len(targets))
    return head + b"".join(parts) + photon_packets.ending(multi)


def photon_robot(limelights=(), only=None):
    """The example, with Limelights in place of the cameras named, or with only some cameras."""
    robot = robot_with("photon")
    cameras = tuple(
        Camera(**asdict(camera)) if camera.name in limelights else camera
        for camera in robot.vision.cameras
        if only is None or camera.name in only
    )
    return replace(robot, vision=replace(robot.vision, cameras=cameras))


def weave(rig, seconds):
    """Drives and turns. Returns the worst pose error."""
    worst = 0.0
    for _ in range(round(seconds / 0.02)):
        rig.drive(0.0, math.sin(2.5 * rig.time), 0.3 * math.cos(2.5 * rig.time))
        rig.step()
        worst = max(worst, rig.error)
    return worst
