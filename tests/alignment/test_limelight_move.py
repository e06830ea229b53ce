import math
import random
from dataclasses import replace

import pytest
from wpilib.interfaces import GenericHID
from wpilib.simulation import XboxControllerSim

from config import Align
from config.load import load_robot
from hardware.gamepad import Button
from lib.game import Alliance, Structure
from lib.maths import wrap
from sim import driver_station
from sim.match import Match
from sim.world.chassis import Shove
from tests.robots import robot_with
from tools.bench.align.baseline import run_baseline
from tools.bench.align.bench import summarise
from tools.bench.align.rig import (
    Start,
    Trial,
    draw_start,
    open_match,
    press_button,
    watch,
    within_tolerance,
)

BLUE = Alliance.BLUE
TOWER = Start(Structure.TOWER, (3.2, 5.2, -2.7), 31)
HUB = Start(Structure.HUB, (1.6, 6.0, -0.5), 26)


def status(match):
    return match.network.getEntry("/Align/Status").getString("")


def rumble():
    return XboxControllerSim(0).getRumble(GenericHID.RumbleType.kLeftRumble)


def speed(match):
    return math.hypot(match.world.chassis.vx, match.world.chassis.vy)


def move(match, start):
    return match.container.moves[start.structure]


def cover_all(match):
    for camera in match.config.vision.cameras:
        match.world.cameras.cover(camera.name)


@pytest.mark.parametrize("camera_only", [False, True], ids=["trusted", "camera only"])
@pytest.mark.parametrize("structure", Structure, ids=lambda each: each.value)
def test_each_button_takes_the_robot_to_our_structure(structure, alliance, camera_only):
    start = draw_start(alliance, structure, random.Random(f"{alliance} {camera_only}"), 2.0, 3.0)
    with open_match(alliance, 5, start.pose, camera_only) as match:
        assert match.container.state.pose.trusted is not camera_only
        trial = press_button(match, start)
        assert trial.ended_there and not trial.collisions
        assert status(match) == f"{structure.value}: aligned"
        assert match.container.drivetrain.commanded == (0, 0, 0)


@pytest.mark.parametrize("side", [-1, 1])
def test_the_camera_alone_strafes_toward_the_centre_line_and_ends_square(side):
    # The tag starts dead ahead, so its bearing alone calls for no turn and no strafe.
    off = side * math.radians(30)
    start = Start(
        Structure.TOWER, (3 * math.cos(off), 3.746 + 3 * math.sin(off), off + math.pi), 31
    )
    with open_match(BLUE, 1, start.pose, camera_only=True) as match:
        assert press_button(match, start).ended_there


def test_the_camera_alone_finds_the_hubs_centre_and_floor_range_from_a_tag_35_degrees_aside():
    start = Start(Structure.HUB, (2.3, 5.9, math.radians(-70)), 26)
    with open_match(BLUE, 1, start.pose, camera_only=True) as match:
        gap, turn = press_button(match, start).error
        assert gap < 0.04 and turn < math.radians(1)


def test_it_ends_only_after_holding_still_for_half_a_second_and_rumbles():
    with open_match(BLUE, 1, HUB.pose) as match:
        match.tap(match.driver, Button.START)
        match.run_until(lambda: within_tolerance(match, HUB), 3)
        assert match.run_until(lambda: move(match, HUB).outcome, 3) == pytest.approx(0.5, abs=0.1)
        assert rumble() > 0.9


def test_it_keeps_within_the_speed_limits_in_the_constants():
    config = robot_with(gimbal=None, align=Align(max_speed=1.0, max_turn_rate=0.5))
    with Match(config, start=(3.2, 5.4, -2.0)) as match:
        match.run(1)
        match.set_mode("teleop")
        match.tap(match.driver, Button.Y)
        requests = []
        match.run(1.2, lambda: requests.append(match.container.drivetrain.commanded))
        assert max(math.hypot(vx, vy) for vx, vy, _ in requests) == pytest.approx(1.0)
        assert max(abs(omega) for _, _, omega in requests) == pytest.approx(0.5)
        assert all(abs(part) > 0.3 for part in requests[25])  # all three axes at once


def test_the_alliance_is_read_when_the_button_is_pressed():
    start = Start(Structure.HUB, (14.0, 5.8, -2.5), 10)
    with Match(alliance=None, start=start.pose) as match:
        match.run(0.5)
        driver_station.set_alliance(Alliance.RED)
        match.run(0.5)
        match.set_mode("teleop")
        match.run(0.1)
        assert press_button(match, start).ended_there


def test_it_keeps_its_trench_when_it_is_moved_nearer_to_the_other():
    start = Start(Structure.TRENCH, (2.5, 3.8, -0.3), 28)
    with open_match(BLUE, 1, start.pose) as match:
        match.tap(match.driver, Button.B)
        match.place(2.5, 5.5, -0.3)
        assert match.run_until(lambda: match.container.state.pose.y > 4.3, 1)
        trial = watch(match, start, move(match, start))
        assert trial.ended_there and not trial.collisions


@pytest.mark.parametrize(
    "start",
    [
        Start(Structure.OUTPOST, (0.6, 5.0, -1.57), 29),  # the tower is in the way
        Start(Structure.TOWER, (6.0, 4.0, 3.1), 31),  # the hub is
        Start(Structure.HUB, (4.5, 0.64, 0.0), 26),  # under a trench, with no room to turn
        Start(Structure.TRENCH, (3.48, 0.91, -2.57), 28),  # in the corner between post and wall
    ],
    ids=lambda start: start.structure.value,
)
def test_it_goes_round_whatever_is_in_the_way(start):
    with open_match(BLUE, 1, start.pose) as match:
        trial = press_button(match, start)
        assert trial.ended_there and not trial.collisions


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("seeing_for", [0.0, 0.4])
def test_with_the_tags_hidden_it_carries_on_and_says_aligned_only_within_tolerance(
    seed, seeing_for
):
    with open_match(BLUE, seed, TOWER.pose) as match:
        match.tap(match.driver, Button.Y)
        match.run(seeing_for)
        cover_all(match)
        trial = watch(match, TOWER, move(match, TOWER))
        assert math.dist(TOWER.pose[:2], match.world.truth[1:3]) > 1.5
        assert not trial.collisions
        if status(match) == "tower: aligned":
            assert trial.error[0] <= match.config.align.position_tolerance
        else:
            assert status(match) == "tower: cannot see that it is there"
            assert any("uncover the cameras" in text for text in match.alerts())


def test_a_robot_that_has_long_been_blind_is_not_aligned_even_where_it_stands():
    with open_match(BLUE, 1, (1.76, 3.746, math.pi)) as match:
        assert press_button(match, TOWER).ended_there and status(match) == "tower: aligned"
        cover_all(match)
        match.world.chassis.shoves.append(Shove(match.time + 0.5, 0.3, 0.0))
        match.run(2.0)
        press_button(match, TOWER)
        assert status(match) == "tower: cannot see that it is there"


def test_from_the_neutral_zone_it_drives_home_to_align_to_the_hub(alliance):
    x, y = (7.6, 4.4) if alliance is BLUE else (8.9, 3.7)
    start = Start(Structure.HUB, (x, y, math.pi if alliance is BLUE else 0.0), 20)
    with open_match(alliance, 1, start.pose, on_field=True) as match:
        trial = press_button(match, start)
        assert trial.ended_there and not trial.collisions and status(match) == "hub: aligned"


@pytest.mark.parametrize("camera_only", [False, True], ids=["one tag", "camera only"])
def test_it_does_not_drive_past_a_hub_tag_that_may_hang_on_a_wall(camera_only):
    with Match(robot_with(gimbal=None), start=(7.6, 4.4, math.pi)) as match:
        match.world.cameras.only_tags = {20}
        match.network.getEntry("/vision/disablevision").setBoolean(camera_only)
        match.run(1.5)
        match.set_mode("teleop")
        match.run(0.1)
        match.tap(match.driver, Button.START)
        match.run(0.5)
        assert status(match) == "hub: outside our zone" and speed(match) < 0.01
        assert any("Drive into our zone" in text for text in match.alerts())


@pytest.mark.parametrize("on_field", [False, True], ids=["workshop", "field system"])
def test_one_structures_tags_earn_only_a_walking_pace_and_it_says_so(on_field):
    with Match(robot_with(gimbal=None), start=(2.2, 4.2, 0.0), on_field=on_field) as match:
        match.world.cameras.only_tags = {26}
        match.run(2.0)
        match.set_mode("teleop")
        match.run(0.1)
        match.tap(match.driver, Button.X)
        match.run(0.6)
        assert speed(match) > 2 if on_field else 0.9 < speed(match) < 1.1
        assert any("may not be a field" in text for text in match.alerts()) is not on_field
        match.tap(match.driver, Button.BACK)
        assert not any("may not be a field" in text for text in match.alerts())


@pytest.mark.parametrize("robot", ["no-turret", "fixed-shooter", "servo-hood"])
def test_the_launchers_side_ends_facing_the_hub(robot):
    with open_match(BLUE, 1, HUB.pose, robot=load_robot(robot)) as match:
        trial = press_button(match, HUB)
        assert trial.ended_there and not trial.collisions and status(match) == "hub: aligned"


def test_without_one_it_stops_when_the_tag_is_lost_and_says_so():
    with open_match(BLUE, 1, TOWER.pose, camera_only=True) as match:
        match.tap(match.driver, Button.Y)
        match.run(0.5)
        assert speed(match) > 0.5
        cover_all(match)
        match.run(0.6)
        assert speed(match) < 0.05
        match.run(1.0)
        assert status(match) == "tower: no tag in view"
        assert "Could not align to the tower: no tag in view. Turn" in " ".join(match.alerts())
        match.run(5.1)
        assert not any("align" in text for text in match.alerts())


def test_the_other_alliances_tags_are_not_a_target():
    with open_match(Alliance.RED, 1, HUB.pose, camera_only=True) as match:
        press_button(match, HUB)
        assert status(match) == "hub: no tag in view"
        assert math.dist(HUB.pose[:2], (match.world.chassis.x, match.world.chassis.y)) < 0.01


def test_it_refuses_to_cross_the_field():
    with open_match(Alliance.RED, 1, HUB.pose) as match:
        press_button(match, TOWER)
        assert status(match) == "tower: too far away" and speed(match) < 0.01


def test_it_gives_up_after_eight_seconds_and_stops():
    with open_match(BLUE, 1, TOWER.pose) as match:
        match.world.chassis.on_blocks = True
        match.driver.hold(Button.Y)
        match.step()
        match.driver.sticks(left=0.3)
        assert match.run_until(lambda: move(match, TOWER).outcome, 9) == pytest.approx(8, abs=0.05)
        assert status(match) == "tower: timed out"
        assert match.container.drivetrain.commanded == (0, 0, 0)
        assert 0 < rumble() < 0.9


def test_it_recovers_from_a_shove():
    with open_match(BLUE, 1, TOWER.pose) as match:
        match.world.chassis.shoves.append(Shove(match.time + 1.0, 0.3, 0.5))
        assert press_button(match, TOWER).ended_there


@pytest.mark.parametrize(
    "cancel",
    [
        lambda match: match.driver.hold(Button.Y),
        lambda match: match.driver.hold(Button.BACK),
        lambda match: match.driver.sticks(turn_left=0.7),
        lambda match: match.driver.sticks(forward=0.7),
        lambda match: match.set_mode("disabled"),
    ],
    ids=["same button", "back", "right stick", "left stick", "disable"],
)
def test_the_driver_cancels_within_one_loop(cancel):
    with open_match(BLUE, 1, TOWER.pose) as match:
        match.tap(match.driver, Button.Y)
        match.run(0.3)
        cancel(match)
        match.step()
        assert status(match) == "tower: cancelled"
        assert match.container.drivetrain.commanded == (0, 0, 0)


def test_a_stick_still_held_from_driving_there_does_not_cancel():
    with open_match(BLUE, 1, TOWER.pose) as match:
        match.driver.sticks(forward=-0.7)
        match.run(0.1)
        match.tap(match.driver, Button.Y)
        match.run(0.3)
        assert status(match) == "tower: aligning"


@pytest.mark.parametrize("camera_only", [False, True], ids=["trusted", "camera only"])
def test_the_drivers_strafe_arcs_round_the_hub_and_it_stays_where_that_ends(camera_only):
    start = Start(Structure.HUB, (2.25, 3.4, 0.26), 26)
    with open_match(BLUE, 1, start.pose, camera_only) as match:
        body, hub = match.world.chassis, match.world.field.blue.hub
        match.tap(match.driver, Button.START)
        match.driver.sticks(left=0.75)
        for _ in range(80):
            match.step()
            dx, dy = hub.x - body.x, hub.y - body.y
            assert math.hypot(dx, dy) == pytest.approx(2.46, abs=0.1)
            assert abs(wrap(math.atan2(dy, dx) - body.heading)) < math.radians(4)
        match.driver.sticks()
        assert watch(match, start, move(match, start)).ended_there
        assert body.y > 4.9


def test_strafing_cannot_ram_the_tower_and_it_centres_afterwards():
    with open_match(BLUE, 1, (1.9, 3.75, math.pi)) as match:
        match.tap(match.driver, Button.Y)
        match.driver.sticks(left=1.0)
        match.run(2.0)
        assert match.world.chassis.y > 4.5  # the driver's left, though the robot faces the driver
        match.driver.sticks()
        assert watch(match, TOWER, move(match, TOWER)).ended_there
        assert not match.world.chassis.collisions


def test_a_robot_without_the_alignment_camera_still_aligns_on_its_pose():
    config = load_robot()
    config = replace(config, vision=replace(config.vision, cameras=config.vision.cameras[-1:]))
    with Match(config, start=HUB.pose) as match:
        match.run(1.5)
        match.set_mode("teleop")
        match.run(0.1)
        assert press_button(match, HUB).ended_there


def test_the_benchs_baseline_arrives_too():
    with open_match(BLUE, 1, TOWER.pose) as match:
        assert run_baseline(match, TOWER).ended_there


def test_the_bench_counts_a_collision_as_failure_and_times_only_shared_arrivals():
    def trial(time, collisions=0):
        return Trial(time, time is not None, collisions, (0.0, 0.0))

    row = summarise([(trial(1.0), trial(2.0)), (trial(9.0, 1), trial(None))])
    assert (row["success_rate"], row["collisions"], row["time_ratio"]) == (0.5, 1, 0.5)
