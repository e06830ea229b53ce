"""Each key and event of a world file has its stated effect, with its stated sign."""

import math
from contextlib import contextmanager
from statistics import mean, stdev

import ntcore
import pytest

from config.load import load_robot
from hardware.gamepad import Button
from lib.game.simulated.flight import fly
from sim.match import Match
from sim.world.spec import (
    BuildSpec,
    CamerasSpec,
    Event,
    FieldSpec,
    FuelSpec,
    MountSpec,
    WorldSpec,
)
from sim.world.world import World

CONFIG = load_robot()
START = (2.2, 4.6, 0.0)
CAMERA = "limelight-b"
NO_SCATTER = FuelSpec(scatter=0)


@contextmanager
def bare_world(seed=0, **sections):
    """With no robot program, so that nothing makes up for the errors."""
    world = World(CONFIG, seed, spec=WorldSpec(**sections))
    world.chassis.place(*START)
    try:
        yield world
    finally:
        world.close()


def run(world, seconds):
    for _ in range(round(seconds / 0.02)):
        for _ in range(4):
            world.advance(0.005)
        world.officiate()
        world.observe(world.truth)


def volley(fuel=NO_SCATTER, seconds=0.6, **build):
    with bare_world(build=BuildSpec(**build), fuel=fuel) as world:
        world.cameras_on, world.shooter.launcher.volts = False, 6.0
        run(world, 2.0)
        for roller in world.shooter.feed_rollers:
            roller.volts = 8.0
        run(world, seconds)
        return world.referee.shots


def bearing(shot):
    return math.degrees(math.atan2(shot.velocity[1], shot.velocity[0]))


def from_vertical(shot):
    return math.degrees(math.atan2(math.hypot(*shot.velocity[:2]), shot.velocity[2]))


def speed(shot):
    return math.hypot(*shot.velocity)


@pytest.mark.parametrize(
    ("key", "value", "measure", "change"),
    [
        ("turret_zero_deg", 4.0, bearing, 4.0),
        ("side_deg", -3.0, bearing, -3.0),
        ("hood_zero_deg", 2.0, from_vertical, 2.0),
        ("feed_delay_s", 0.25, lambda shot: shot.time, 0.15),
        ("exit_speed", 0.9, lambda shot: math.log(speed(shot)), math.log(0.9)),
        ("launcher_kv", 1.1, lambda shot: math.log(speed(shot)), -math.log(1.1)),
    ],
)
def test_a_build_error_changes_the_ball(key, value, measure, change):
    difference = measure(volley(**{key: value})[0]) - measure(volley()[0])
    assert difference == pytest.approx(change, rel=0.05)


def test_scatter_multiplies_each_balls_error():
    usual, wild = (volley(FuelSpec(scatter=size), seconds=1.2) for size in (1, 3))
    spread = stdev(map(from_vertical, usual))
    assert stdev(map(from_vertical, wild)) == pytest.approx(3 * spread, rel=0.15)


def test_drag_lowers_a_shot_and_lift_bends_it_without_changing_its_speed():
    def peak(**air):
        return max(z for _, _, z in volley(FuelSpec(scatter=0, **air))[0].flight.path)

    assert peak(drag=0.06) < peak() - 0.1 < peak(lift=0.05) - 0.11
    with bare_world() as world:  # level flight: lift of g / v^2 holds the ball up
        path = fly(world.field, (7, 1, 1), (0, 10, 0), drag=0, lift=0.0981).path
    assert path[100] == pytest.approx((7, 6, 1), abs=1e-3)


def test_backlash_leaves_the_barrel_behind_its_motor_either_way():
    with bare_world(build=BuildSpec(backlash_deg=2.0)) as world:
        shooter, lags = world.shooter, []
        for volts in (1.0, -1.0):
            shooter.turret.volts = volts
            run(world, 0.4)
            lags.append(math.degrees(shooter.turret.position - shooter.turret_angle))
    assert lags == pytest.approx([1.0, -1.0])


def test_a_worlds_seed_fixes_the_build_and_not_the_match():
    def drawn(seed, world_seed):
        spec = WorldSpec(seed=world_seed, field=FieldSpec(structure_m=0.03))
        world = World(CONFIG, seed, spec=spec)
        world.close()
        build = world.chassis.wheel_scale, world.shooter.strength, world.field.blue.hub.x
        return (*build, world.field.layout.tags[26].z), world.chassis.x

    (first, here), (second, there) = drawn(1, 7), drawn(2, 7)
    assert first == second and here != there
    assert all(a != b for a, b in zip(drawn(1, None)[0], drawn(2, None)[0], strict=True))


def test_a_misplaced_hub_takes_its_tags_its_opening_and_its_sides_with_it():
    with bare_world(seed=1, field=FieldSpec(tag_m=0, structure_m=0.1)) as world:
        field, drawing = world.field, world.field.official
        hub, moved = field.blue.hub, field.blue.hub.x - drawing.blue.hub.x
        assert abs(moved) > 0.03
        assert field.layout.tags[26].x - drawing.layout.tags[26].x == pytest.approx(moved)
        edge = (hub.x + math.copysign(0.44, moved), hub.y, 3.0)
        assert fly(field, edge, (0, 0, 0)).ending == "in hub"
        assert fly(drawing, edge, (0, 0, 0)).ending == "hub"
        world.chassis.place(3.0, hub.y, 0.0)
        for module in world.chassis.modules:
            module.drive.volts = 3.0
        run(world, 1.5)
        face = hub.x - hub.half_x
        assert world.chassis.x + world.chassis.reach_x == pytest.approx(face, abs=0.01)


@contextmanager
def playing(**sections):
    with Match(start=START, world=WorldSpec(**sections)) as match:
        match.run(0.5)
        match.set_mode("teleop")
        yield match


def camera_frames(match, seconds):
    topic = match.network.getDoubleArrayTopic(f"/{CAMERA}/botpose_wpiblue")
    options = ntcore.PubSubOptions(pollStorage=500, keepDuplicates=True)
    with topic.subscribe([], options) as subscriber:
        subscriber.readQueue()
        match.run(seconds)
        return [update.value for update in subscriber.readQueue()]


def seen_heading(frames):
    return mean(frame[5] for frame in frames if frame[7])


def test_camera_keys_reach_the_cameras():
    cameras = CamerasSpec(
        mount_deg=0, fps=(20, 20), latency_s=(0.07, 0.07), named={CAMERA: MountSpec(yaw_deg=5)}
    )
    with playing(cameras=cameras) as match:
        frames = camera_frames(match, 1.0)
    assert len(frames) == pytest.approx(20, abs=1)
    assert frames[-1][6] == pytest.approx(70)
    assert seen_heading(frames) == pytest.approx(5, abs=1)


def test_knocks_add_up_and_outlast_a_cover():
    events = (
        Event(0.0, "knock", camera=CAMERA, yaw_deg=-3),
        Event(0.1, "knock", camera=CAMERA, yaw_deg=-3),
        Event(0.2, "cover", seconds=0.7, camera=CAMERA),
    )
    with playing(events=events) as match:
        match.run(0.3)
        covered = camera_frames(match, 0.5)
        assert covered and not any(frame[7] for frame in covered)
        assert match.world.cameras.tags_seen
        assert seen_heading(camera_frames(match, 1.0)) == pytest.approx(-6, abs=1.2)


def test_events_count_from_the_first_enable_however_long_the_robot_waits():
    events = (Event(-4, "cover", seconds=4.5), Event(0.2, "turret_slip", deg=10))
    with bare_world(events=events) as world:
        shooter = world.shooter
        run(world, 6.0)
        assert not world.cameras.tags_seen and shooter.turret_angle == 0
        world.events.start(world.time)
        run(world, 0.4)
        assert not world.cameras.tags_seen
        assert math.degrees(shooter.turret_angle) == pytest.approx(10)
        assert shooter.turret.rotor_position == 0
        run(world, 0.7)
        assert world.cameras.tags_seen


def test_a_jam_stalls_the_feeder_until_it_has_turned_backwards_for_long_enough():
    with bare_world(events=(Event(-4, "jam"),)) as world:
        shooter, world.cameras_on = world.shooter, False

        def feed(volts, seconds):
            for roller in shooter.feed_rollers:
                roller.volts = volts
            run(world, seconds)

        feed(8, 1.0)
        assert shooter.held == 8 and shooter.feeder.velocity == 0
        assert shooter.feeder.volts_and_amps()[1] > 20
        feed(-8, 0.06)
        feed(8, 0.5)
        assert shooter.held == 8
        feed(-8, 0.2)
        feed(8, 1.0)
        assert shooter.held < 5


def test_a_push_slides_the_robot_unseen_by_its_wheels():
    with playing(events=(Event(0.1, "push", seconds=0.8, x_m=-0.3, y_m=0.6),)) as match:
        body = match.world.chassis
        match.run(0.52)
        assert body.y == pytest.approx(4.9, abs=0.03)
        match.run(0.6)
        assert (body.x, body.y) == pytest.approx((1.9, 5.2), abs=0.01)
        assert abs(match.container.state.odometry.y) < 0.01


def test_big_wheels_go_further_than_they_count_and_a_tilted_pigeon_reads_its_tilt():
    with playing(build=BuildSpec(wheel_radius=1.08, pigeon_tilt_deg=-3)) as match:
        match.driver.steer(0.0, 1.0)
        match.run(1.5)
        odometry = match.container.state.inputs.odometry
        assert (match.world.chassis.y - 4.6) / odometry.y == pytest.approx(1.08, abs=0.015)
        assert math.degrees(odometry.pitch) == pytest.approx(-3)


def test_a_late_drivetrain_takes_its_time_constant_longer_to_get_going():
    def rise_time(lag):
        with playing(build=BuildSpec(drive_lag_s=lag, wheel_radius=1.0)) as match:
            match.driver.steer(-1.0, 0.0)
            return match.run_until(lambda: match.world.chassis.vx < -0.63, 2.0)

    assert rise_time(0.3) - rise_time(0.0) == pytest.approx(0.3, abs=0.07)


def test_the_robot_cannot_know_of_a_weak_launcher():
    with Match(start=START, world="weak-launcher") as match:
        match.run(1.0)
        match.set_mode("teleop")
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(3.0)
        shots = match.world.referee.shots
        assert len(shots) >= 6 and not any(shot.scored for shot in shots)
