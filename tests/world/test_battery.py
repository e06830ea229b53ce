"""Every motor sags the battery, and the robot shares out what it gives."""

import math
import random
from contextlib import contextmanager
from statistics import fmean

import pytest

from config.load import load_robot
from hardware.gamepad import Button
from lib.battery import BatteryFit
from lib.motors import KRAKEN
from sim.match import Match
from sim.world.battery import ELECTRONICS, Battery
from sim.world.plant import Plant, SupplyLimit
from sim.world.spec import BatterySpec, WorldSpec

WORN = BatterySpec(12.2, 0.024)


def heavy_motor(velocity, limit=None):
    """At full volts, on a load too heavy to change its speed."""
    plant = Plant(KRAKEN, 1.0, 1e6, current_limit=80)
    plant.velocity, plant.volts, plant.supply_limit = velocity, 12.0, limit or SupplyLimit()
    return plant


def supply_amps(plant, battery):
    volts, amps = plant.volts_and_amps()
    return amps * volts / battery.volts


def settle(battery, seconds):
    for _ in range(round(seconds / 0.005)):
        battery.step(0.005)


@pytest.mark.parametrize("velocity", [0.0, 150.0, 400.0])
def test_the_sag_is_the_resistance_times_stator_current_times_duty_cycle(velocity):
    plants = [heavy_motor(velocity) for _ in range(3)]
    battery = Battery(BatterySpec(12.5, 0.02), plants)
    settle(battery, 0.2)
    amps = ELECTRONICS + sum(supply_amps(plant, battery) for plant in plants)
    assert amps > 30 and battery.reading == pytest.approx(12.5 - 0.02 * amps, abs=0.03)


def test_a_supply_limit_holds_and_drops_after_a_second():
    plant = heavy_motor(450.0, SupplyLimit(60, 40, 1.0))
    battery = Battery(BatterySpec(), [plant])
    settle(battery, 0.9)
    assert supply_amps(plant, battery) == pytest.approx(60)
    settle(battery, 0.2)
    assert supply_amps(plant, battery) == pytest.approx(40)


def test_outputs_are_cut_below_6_75_volts_until_they_pass_7_5(match):
    match.container.drivetrain.affordable = lambda *asked: asked
    match.driver.steer(0.0, 1.0)
    moving = []
    for volts in (7.0, 6.7, 7.4, 7.6):
        match.world.battery = volts
        match.run(0.4)
        moving.append(match.world.chassis.vy > 0.5)
    assert moving == [True, False, False, True] and match.world.power.brownouts == 1


@contextmanager
def playing(battery, robot=None, start=(2.2, 5.6, 0.0)):
    with Match(load_robot(robot), start=start, world=WorldSpec(battery=battery)) as match:
        match.run(0.5)
        match.set_mode("teleop")
        yield match


def drive_wildly(match):
    """Throws the sticks about, then leans on a wall and starts to shoot."""
    rng = random.Random(2)
    for _ in range(6):
        match.driver.sticks(*(rng.choice((-1, 0, 1)) for _ in range(3)))
        match.run(0.5)
    match.place(2.2, 6.4, 0.0)
    match.driver.sticks(left=1)
    match.run(1.5)
    match.driver.hold(Button.RIGHT_TRIGGER)
    match.run(1.0)


@pytest.mark.parametrize("robot", [None, "no-turret"])
def test_wild_driving_does_not_brown_out_a_worn_battery_and_an_alert_says_why(robot):
    with playing(WORN, robot) as match:
        drive_wildly(match)
        assert match.world.power.brownouts == 0
        assert any("Battery is weak" in alert for alert in match.alerts())
        assert match.container.battery.fit.ohms == pytest.approx(WORN.ohms, rel=0.15)


def test_without_sharing_the_same_driving_browns_it_out():
    with playing(WORN) as match:
        match.container.drivetrain.affordable = lambda *asked: asked
        drive_wildly(match)
        assert match.world.power.brownouts > 2


def test_a_sound_battery_raises_no_alert():
    with playing(BatterySpec(12.6, 0.015)) as match:
        drive_wildly(match)
        assert not any("Battery" in alert for alert in match.alerts())


def test_the_plain_worlds_robot_is_never_held_back():
    with playing(BatterySpec()) as match:
        share, shares = match.container.battery.share, []
        match.container.drivetrain.affordable = lambda *asked: (
            shares.append(share(*asked) == asked) or asked
        )
        drive_wildly(match)
        assert set(shares) == {True}


def test_the_launcher_keeps_its_speed_while_the_wheels_spin_against_a_wall():
    with playing(WORN, start=(2.2, 7.2, 0.0)) as match:
        launcher, speeds = match.container.launcher, []
        match.world.shooter.held = 0
        match.driver.sticks(left=1)
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.run(2.0)
        match.run(0.5, lambda: speeds.append((launcher.rps, launcher.target_rps)))
        reached, wanted = zip(*speeds, strict=True)  # the target jitters while the wheels skid
        assert min(reached) > 0.97 * fmean(wanted)
        assert match.world.chassis.kinematics.motion(True)[1] > 0.3


def test_the_fit_finds_the_resistance_through_noise_and_late_readings():
    fit, rng, late = BatteryFit(), random.Random(0), 0.0
    for step in range(500):
        amps = 80 + 70 * math.sin(step / 15)
        fit.observe(12.4 - 0.018 * late + rng.gauss(0, 0.05), amps + rng.gauss(0, 3), 0.02)
        late = amps
    assert (fit.ohms, fit.resting_volts) == pytest.approx((0.018, 12.4), rel=0.05)
