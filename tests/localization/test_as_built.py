"""What the filter learns about a robot that was not built as typed."""

import math
import random
from contextlib import contextmanager

import pytest

from sim.world.spec import CamerasSpec, FieldSpec, MountSpec, WorldSpec
from tests.localization.helpers import alerts, entry
from tools.bench.pose.drive import CAMERAS, Rig, cycles, with_cameras

EXACT = {"mount_deg": 0.0, "mount_m": 0.0}


@contextmanager
def driven(world, seconds=14.0, seed=2, wheel_scale=None):
    """Yields the rig after a cycle of the field, with every alert that was raised on the way."""
    with Rig(with_cameras(CAMERAS), seed, world=world) as rig:
        rig.chassis.wheel_scale = wheel_scale or rig.chassis.wheel_scale
        rig.run(1.0)
        rig.enabled, driver, raised = True, cycles(rig, random.Random(seed)), set()
        for loop in range(round(seconds / rig.config.period)):
            next(driver)
            rig.step()
            raised |= set(alerts() if loop % 10 == 0 else ())
        yield rig, raised


def learned(camera):
    keys = ("x", "y", "z", "roll", "pitch", "yaw", "latency", "focal")
    return dict(zip(keys, entry(f"/Vision/Learned/{camera}").getDoubleArray([]), strict=True))


@pytest.mark.parametrize("seed", [1, 2])
def test_slow_cameras_that_are_a_degree_or_two_off_raise_no_alert(seed):
    cameras = CamerasSpec(1.2, 0.015, 0.005, (0.058, 0.073), (20, 30), 0.015)
    with driven(WorldSpec(cameras=cameras, field=FieldSpec(0.012)), seed=seed) as (rig, raised):
        assert not raised and rig.error < 0.05


def test_a_mount_built_far_off_is_learned_and_advised_but_is_not_knocked():
    world = WorldSpec(cameras=CamerasSpec(**EXACT, named={"limelight-b": MountSpec(-6, 5)}))
    with driven(world) as (rig, raised):
        mount = learned("limelight-b")
        assert (mount["yaw"], mount["pitch"]) == pytest.approx((-6, -15), abs=0.5)
        (text,) = alerts()
        assert text.startswith("Camera limelight-b") and "pitch=radians(-1" in text
        assert float(text.split("yaw=radians(")[1].split(")")[0]) == pytest.approx(-6, abs=0.6)
        assert all("limelight-b is not as" in text for text in raised) and rig.error < 0.04


def test_unreported_latency_is_learned_and_advised():
    with driven(WorldSpec(cameras=CamerasSpec(unreported_latency_s=0.05))) as (rig, _):
        assert learned("limelight-b")["latency"] == pytest.approx(0.053, abs=0.004)
        assert any("latency=0.05" in text for text in alerts()) and rig.error < 0.04


def test_worn_wheels_are_learned_and_advised():
    with driven(WorldSpec(), wheel_scale=0.94) as (_, raised):
        radius = entry("/Vision/Learned/WheelRadius").getDouble(0)
        assert radius == pytest.approx(0.0508 * 0.94, rel=0.005)
        (text,) = alerts()
        assert float(text.split()[-2]) == pytest.approx(2 * 0.94, abs=0.02)
        assert all(text.startswith("Wheels") for text in raised)


def test_what_is_learned_stays_within_its_limits():
    with driven(WorldSpec(), seconds=8.0, wheel_scale=0.7) as (rig, _):
        pose_filter = rig.localization.localizer.estimator.filter
        pairs = zip(pose_filter.state, pose_filter.states.limits, strict=True)
        assert all(abs(value) <= limit * 1.01 for value, limit in pairs)
        assert entry("/Vision/Learned/WheelRadius").getDouble(0) >= 0.0508 * 0.84


def test_standing_still_does_not_make_the_filter_sure_of_its_place():
    with Rig(with_cameras(CAMERAS), 1, world=WorldSpec(field=FieldSpec(0.012, 0.02))) as rig:
        rig.enabled = True
        rig.run(15.0)
        assert rig.error < 3 * rig.localization.estimate.position_sigma


def velocity_error(rig):
    pose, body = rig.localization.estimate, rig.chassis
    return math.hypot(pose.vx - body.vx, pose.vy - body.vy)


def test_a_pinned_robot_knows_that_it_is_not_moving_and_says_that_its_speed_is_unsure(rig):
    rig.chassis.on_blocks = True
    rig.drive(0.0, -1.0, 0.0)
    rig.run(0.3)
    errors, sigmas = [], []
    for _ in range(100):
        rig.step()
        errors.append(velocity_error(rig))
        sigmas.append(rig.localization.estimate.velocity_sigma)
    assert sorted(errors)[80] < 0.3 and min(sigmas) > 0.3 and rig.error < 0.08
    rig.chassis.on_blocks = False
    rig.run(0.6)
    assert rig.localization.estimate.velocity_sigma < 0.15 and velocity_error(rig) < 0.1


def test_a_skid_is_felt_at_once_with_no_tag_in_view(rig):
    for name in rig.cameras._cameras:
        rig.cameras.cover(name)
    rig.run(0.3)
    assert rig.localization.estimate.velocity_sigma < 0.1
    rig.chassis.omega = 2.0  # a hit on a corner
    rig.run(0.04)
    assert rig.localization.estimate.velocity_sigma > 0.3


def test_wheels_that_always_misreport_the_turn_do_not_count_as_skidding_for_long(paper):
    add = paper.localizer.add_odometry
    paper.localizer.add_odometry = lambda each: add(each._replace(omega=each.omega + 0.5))
    sigmas = []
    for _ in range(200):
        paper.run(0.02, left=0.3, turn=0.01)
        sigmas.append(paper.pose.velocity_sigma)
    assert sum(sigma > 0.15 for sigma in sigmas) < 50 and paper.worst < 0.05
