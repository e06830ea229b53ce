"""Other robots collide with ours, hide its tags, and play within the rules."""

import math

import pytest

from config.load import load_robot
from hardware.gamepad import Button
from lib.game import Alliance
from sim.match import Match
from sim.opponents.defender import PIN_DISTANCE, PIN_LIMIT, PIN_PAUSE
from sim.people.scripted_driver import ScriptedDriver
from sim.world.spec import OpponentsSpec, WorldSpec
from sim.world.traffic import go_round
from sim.world.world import World

CONFIG = load_robot()


@pytest.fixture
def make_world():
    """With no robot program: our robot stands still with its fuel, wherever it is put."""
    worlds = []

    def make(start, seed=0, mode="teleop", alliance=Alliance.BLUE, **counts):
        world = World(CONFIG, seed, spec=WorldSpec(opponents=OpponentsSpec(**counts)))
        worlds.append(world)
        world.place_for(alliance, start)
        world.mode = mode
        world.officiate()
        return world

    yield make
    for world in worlds:
        world.close()


def run(world, seconds, each=None, drivers=True):
    for _ in range(round(seconds / 0.02)):
        for _ in range(4):
            world.advance(0.005)
        if drivers:
            world.officiate()
        if each:
            each()


def ram(world, start, velocity, seconds):
    (robot,) = world.opponents.robots
    robot.place(*start, 0.0)
    robot.drive(velocity)
    run(world, seconds, drivers=False)


def test_a_hit_from_the_side_slides_us_unseen_by_the_wheels(make_world):
    world = make_world((8.0, 4.0, 0.0), others=1)
    ram(world, (8.0, 2.0), (0.0, 3.0), 1.2)
    body = world.chassis
    assert body.y > 4.2 and body.contact_time > 0.3
    assert all(abs(module.drive.position * module.radius) < 0.03 for module in body.modules)


def test_a_hit_on_a_corner_spins_us_the_way_that_it_pushes(make_world):
    world = make_world((8.0, 4.0, 0.0), others=1)
    ram(world, (8.65, 2.0), (0.0, 3.0), 1.0)
    assert world.chassis.heading > 0.15
    assert world.chassis.gyro_angle == pytest.approx(world.chassis.heading, abs=0.06)


def test_in_a_pushing_match_neither_wins_and_our_wheels_spin_under_load(make_world):
    world = make_world((8.0, 4.0, 0.0), others=1)
    world.chassis.place(8.0, 4.0, 0.0)
    for module in world.chassis.modules:
        module.drive.volts = 5.0
    ram(world, (8.88, 4.0), (-2.0, 0.0), 1.0)
    body = world.chassis
    assert abs(body.x - 8.0) < 0.2 and body.kinematics.motion(by_encoders=True)[0] > 1.0
    assert body.modules[0].drive.volts_and_amps()[1] > 55


def test_a_robot_in_front_of_the_cameras_hides_the_hubs_tags(make_world):
    def tags_seen(x, y):
        world = make_world((2.2, 4.0, 0.0), mode="auto", defenders=1)
        world.opponents.robots[0].place(x, y, 0.0)
        seen = set()
        run(world, 0.5, lambda: (world.observe(world.truth), seen.update(world.cameras.tags_seen)))
        world.cameras.close()
        return seen & set(world.field.blue.hub_tags)

    assert tags_seen(3.1, 3.8) < tags_seen(13.0, 4.0)


def test_a_defender_pins_for_under_three_seconds_and_then_keeps_its_distance(make_world):
    world = make_world((0.45, 7.62, 0.0), defenders=1)
    body, (robot,), record = world.chassis, world.opponents.robots, []
    run(
        world,
        40,
        lambda: record.append(
            (bool(body.arena.robots_touched), math.dist(robot.position, (body.x, body.y)) - 0.87)
        ),
    )
    pinned = apart = longest = releases = 0
    for touching, gap in record:
        pinned, apart = pinned + 0.02 * touching, apart + 0.02 * (gap > PIN_DISTANCE and pinned > 0)
        longest = max(longest, pinned)
        if apart >= PIN_PAUSE - 0.1:
            pinned, apart, releases = 0, 0, releases + 1
    assert 2 < longest <= PIN_LIMIT and releases >= 2


def test_in_auto_nobody_crosses_the_centre_line_and_later_the_others_cycle(make_world, alliance):
    world = make_world(None, mode="auto", alliance=alliance, defenders=1, others=4)
    robots, field = world.opponents.robots, world.field
    assert sum(robot.alliance is alliance for robot in robots) == 2
    depths = []

    def note():
        depths.append([field.side(robot.alliance).depth(robot.x) for robot in robots])

    run(world, 20, note)
    assert max(map(max, depths)) < field.length / 2
    world.mode = "teleop"
    run(world, 30, note)
    defender, *cyclers = zip(*depths, strict=True)
    assert max(defender) > field.length - 4
    for path in cyclers:
        out = next(i for i, depth in enumerate(path) if depth > 6)
        assert min(path[out:]) < 3.6


def test_a_driver_passes_a_robot_on_the_side_that_has_room(make_world):
    field = make_world(None).field
    assert go_round(field, (7, 4), (2, 0), [(8.5, 4.1)])[1] < -1
    assert go_round(field, (7, 0.6), (2, 0), [(8.5, 0.7)])[1] > 1
    assert go_round(field, (7, 4), (2, 0), [(6, 4)]) == (2, 0)


def test_the_scripted_driver_gets_out_although_its_trench_is_blocked():
    with Match(start=(2.5, 1.5, 0.0), world=WorldSpec(opponents=OpponentsSpec(others=1))) as match:
        world = match.world
        match.set_mode("teleop")
        match.step()
        world.shooter.held, world.opponents.cyclers = 0, []
        world.opponents.robots[0].place(4.3, 0.64, 0.0)
        world.opponents.robots[0].stop()
        driver = ScriptedDriver(world, match.driver, match.operator, 0)
        assert match.run_until(lambda: driver.step() or world.chassis.x > 6.5, 10.0)


def test_a_contested_volley_repeats_exactly_from_its_seed():
    def volley():
        with Match(start=(2.4, 5.0, 0.0), seed=3, world="contested") as match:
            match.run(0.5)
            match.set_mode("teleop")
            match.step()
            match.world.shooter.held = 40
            match.world.opponents.robots[0].place(2.4, 3.0, 0.0)
            match.driver.hold(Button.RIGHT_TRIGGER)
            match.run(3.0)
            body = match.world.chassis
            return body.contact_time, body.x, body.heading, match.world.opponents.poses

    first = volley()
    assert first[0] > 0.3 and volley() == first
