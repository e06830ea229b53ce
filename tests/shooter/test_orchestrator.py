import dataclasses
import math

import pytest
from wpilib.simulation import DriverStationSim

from config.load import load_robot
from hardware.gamepad import Button
from lib.game import Alliance
from sim.match import Match
from tests.robots import robot_with
from tools.bench.shoot.trials import Tally, drive, stand

CAMERAS = [camera.name for camera in load_robot().vision.cameras]


def blocked_by(match):
    return match.network.getEntry("/Shooter/BlockedBy").getString("?")


def hits(match):
    return [shot.scored for shot in match.world.referee.shots]


def started(**options):
    match = Match(**options)
    match.run(1.0)
    match.set_mode("teleop")
    match.run(0.3)
    return match


def test_y_toggles_the_orchestrator_which_never_feeds_or_finishes(match):
    orchestrator, true = match.container.shooter.orchestrator, match.world.shooter
    match.tap(match.operator, Button.Y)
    assert not orchestrator.is_ready()
    match.run(3)
    assert orchestrator.is_ready() and match.network.getEntry("/Shooter/Ready").getBoolean(False)
    assert abs(match.world.turret_aim_error) < math.radians(1)
    assert true.held == 8
    match.tap(match.operator, Button.Y)
    match.run(0.5)
    assert not orchestrator.isScheduled() and blocked_by(match) == "Shooter is off"
    assert not (true.turret.volts or true.launcher.volts or true.hood.volts)


def test_the_trigger_starts_the_shooter_scores_and_stops_it_again(match):
    match.driver.hold(Button.RIGHT_TRIGGER)
    assert match.run_until(lambda: not blocked_by(match), timeout=1.0)
    match.run(2.5)
    match.driver.release(Button.RIGHT_TRIGGER)
    match.run(1)
    assert hits(match) == [True] * 8
    assert not match.container.shooter.orchestrator.isScheduled()


def test_the_trigger_leaves_on_a_shooter_that_the_operator_turned_on(match):
    match.tap(match.operator, Button.Y)
    match.tap(match.driver, Button.RIGHT_TRIGGER)
    match.run(1)
    assert match.container.shooter.orchestrator.isScheduled()


def test_held_rollers_carry_on_after_another_trigger_is_tapped(match):
    true = match.world.shooter
    true.held = 30
    match.driver.hold(Button.RIGHT_TRIGGER)
    match.tap(match.driver, Button.A)
    match.tap(match.operator, Button.RIGHT_TRIGGER)
    match.tap(match.operator, Button.LEFT_TRIGGER)
    match.tap(match.driver, Button.LEFT_TRIGGER)
    match.run(2)
    assert len(hits(match)) > 4 and true.intake.volts > 0
    for mode in ("disabled", "teleop"):
        match.set_mode(mode)
        match.run(0.1)
    assert not true.intake.volts
    match.tap(match.driver, Button.A)
    assert true.intake.volts > 0


def test_a_turret_with_little_travel_is_helped_by_the_drivetrain_while_the_trigger_is_held():
    turret = dataclasses.replace(load_robot().turret, min_angle=-1.7, max_angle=1.7)
    with started(config=robot_with(turret=turret), start=(2.2, 4.2, math.pi)) as match:
        match.tap(match.operator, Button.Y)
        match.run(1.5)
        assert blocked_by(match) == "Turret cannot reach: turn the robot"
        assert abs(match.world.chassis.heading) == pytest.approx(math.pi)
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(3)
        assert hits(match) == [True] * 8
        assert match.world.hard_stop_hits == 0


def test_it_scores_while_driving_and_spinning(alliance):
    tally = Tally()
    drive(tally, load_robot(), seed=100 + (alliance is Alliance.RED), plain=False, rough=False)
    assert tally.shots > 90 and tally.hits / tally.shots > 0.92
    assert sum(tally.speeds) / tally.shots > 1.0
    assert tally.fouls == tally.hard_stops == 0


def test_it_holds_fire_while_the_turret_unwinds(match):
    match.world.shooter.held = 40
    match.driver.hold(Button.RIGHT_TRIGGER)
    match.driver.steer(0, 0, 2.0)
    reasons = set()
    match.run(6, lambda: reasons.add(blocked_by(match)))
    assert "Turret is unwinding" in reasons
    assert len(hits(match)) > 15 and all(hits(match))
    assert match.world.hard_stop_hits == 0


@pytest.mark.parametrize("seed", [100, 101, 102])
def test_the_turret_camera_alone_finds_the_hubs_centre(seed):
    tally = Tally()
    stand(tally, load_robot(), seed, plain=False, camera_only=True, strength=1.0)
    assert tally.shots >= 20 and tally.hits / tally.shots >= 0.9


def test_in_a_workshop_it_aims_by_one_tag_and_holds_the_place_when_that_is_lost():
    with Match(start=(1.9, 5.2, -0.6)) as match:
        match.world.cameras.only_tags = {25}  # off-centre on its face
        for name in CAMERAS[:3]:
            match.world.cameras.unplug(name)
        match.network.getEntry("/vision/disablevision").setBoolean(True)
        match.run(0.5)
        match.set_mode("teleop")
        match.tap(match.operator, Button.Y)
        assert match.run_until(lambda: not blocked_by(match), timeout=6)
        match.run(1.5)
        assert abs(match.world.turret_aim_error) < math.radians(3)
        match.world.cameras.cover("limelight-turret")
        match.driver.steer(0, -0.5, 0.8)
        match.run(1.5)
        match.driver.sticks()
        match.run(0.7)
        assert blocked_by(match) == "Cannot see the hub"
        assert abs(match.world.turret_aim_error) < math.radians(4)


def test_the_gate_shuts_once_the_pose_has_drifted_without_cameras(match):
    match.tap(match.operator, Button.Y)
    for name in CAMERAS:
        match.world.cameras.cover(name)
    match.run(1.5)
    assert not blocked_by(match)
    match.run(20, lambda: match.driver.steer(0, 1.5 * math.cos(match.time * 1.5)))
    assert blocked_by(match) in ("Position is uncertain", "Looking for the hub")


@pytest.mark.parametrize(
    ("start", "reason"),
    [
        ((4.3, 2.5, 0.0), "Robot is tilted"),
        ((3.9, 0.65, 0.0), "Near a trench"),
        ((6.6, 4.0, math.pi), "A hub is in the way of a pass"),
    ],
)
def test_the_gate_says_why_it_is_shut(start, reason):
    with started(start=start) as match:
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(2)
        assert blocked_by(match) == reason
        assert match.world.shooter.held == 8


def test_outside_the_zone_the_trigger_passes(alliance):
    start = (7.5, 2.0, 2.8) if alliance is Alliance.BLUE else (9.0, 2.2, 0.4)
    with started(alliance=alliance, start=start) as match:
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(3)
        shots, side = match.world.referee.shots, match.world.field.side(alliance)
        assert [(shot.target, shot.flight.ending) for shot in shots] == [("pass", "floor")] * 8
        assert all(1 < side.depth(shot.flight.path[-1][0]) < 3.6 for shot in shots)
        assert match.world.referee.fouls == 0


@pytest.mark.parametrize("y", [0.66, 2.5], ids=["trench", "bump"])
def test_leaving_and_entering_the_zone_with_the_trigger_held_is_safe(y):
    with started(start=(1.0, y, 0.0)) as match:
        body = match.world.chassis
        match.world.shooter.held = 40
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(0.8)
        for speed, arrived in ((2.5, lambda: body.x > 6.3), (-2.5, lambda: body.x < 2.2)):
            match.driver.steer(speed, 0)
            assert match.run_until(arrived, timeout=6)
        shots = match.world.referee.shots
        assert {shot.target for shot in shots} == {"hub", "pass"}
        assert all(shot.scored for shot in shots if shot.target == "hub")
        assert match.world.referee.fouls == 0 and not body.collisions


def test_it_fires_only_what_will_count_and_rumbles_before_each_change():
    config = dataclasses.replace(load_robot(), period=0.04, gimbal=None)
    with started(config=config, start=(2.2, 4.6, 0.0)) as match:
        DriverStationSim.setGameSpecificMessage("B")
        referee, rumbles, reasons = match.world.referee, set(), set()

        def watch():
            match.world.shooter.held = 8
            reasons.add(blocked_by(match))
            if DriverStationSim.getJoystickRumble(0, 0):
                rumbles.add(int(match.time - referee.teleop_start))

        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(36, watch)
        match.driver.release_all()
        match.run(3.5)
        arrivals = [shot.ends_at - referee.teleop_start for shot in referee.shots]
        assert all(shot.counted for shot in referee.shots if shot.scored)
        assert 10.2 < max(time for time in arrivals if time < 20) < 11.2  # it uses the grace
        assert 35.0 < min(time for time in arrivals if time > 20) < 35.5  # and fires early
        assert "Our hub is inactive" in reasons and rumbles == {7, 32}


def test_without_game_data_the_hub_is_active_and_an_alert_says_so(match):
    DriverStationSim.setGameSpecificMessage("?")
    match.run(12)
    match.driver.hold(Button.RIGHT_TRIGGER)
    match.run(1.5)
    assert hits(match) and any("game data" in alert for alert in match.alerts())


def test_manual_control_overrides_the_trigger_until_the_operator_overrides_the_gate(match):
    shooter, true = match.container.shooter, match.world.shooter
    match.driver.hold(Button.RIGHT_TRIGGER)
    match.run(0.2)
    match.tap(match.operator, Button.A)
    match.run(1.5)
    hood, rps = true.hood_angle, true.launcher.velocity / math.tau
    assert not shooter.orchestrator.isScheduled() and true.held == 8
    assert blocked_by(match).startswith("Manual control")
    for button in (
        Button.RIGHT_BUMPER,
        Button.RIGHT_BUMPER,
        Button.RIGHT_BUMPER,
        Button.UP,
        Button.UP,
    ):
        match.tap(match.operator, button)
    match.run(0.5)
    assert math.degrees(true.hood_angle - hood) == pytest.approx(3, abs=0.4)
    assert true.launcher.velocity / math.tau - rps == pytest.approx(1, abs=0.2)
    match.operator.hold(Button.B)
    match.run(0.5)
    assert true.held < 8


def test_the_override_never_feeds_a_stopped_wheel(match):
    match.world.shooter.launcher.dead = True
    match.operator.hold(Button.B)
    match.driver.hold(Button.RIGHT_TRIGGER)
    match.run(1.5)
    assert match.world.shooter.held == 8


def test_with_every_camera_dead_the_override_fires_by_odometry(match):
    for name in CAMERAS:
        match.world.cameras.unplug(name)
    assert match.run_until(lambda: not match.container.state.pose.trusted, timeout=40)
    match.driver.hold(Button.RIGHT_TRIGGER)
    match.run(1.5)
    assert blocked_by(match) == "Cannot see the hub" and not hits(match)
    match.operator.hold(Button.B)
    match.run(2)
    assert sum(hits(match)) >= 7


def test_shoot_until_empty_ends_soon_after_the_last_ball(match):
    command = match.container.shooter.shoot_until_empty()
    command.schedule()
    assert match.run_until(lambda: not command.isScheduled(), timeout=3.5)
    assert hits(match) == [True] * 8
