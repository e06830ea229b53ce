"""Mechanisms on SPARKs get all that those on Talons do, with a SPARK's slowness."""

import pytest

from config import Follower, HomeOnSwitch, KnownStart, SparkMax, Switch, ThroughBore
from config.load import load_robot
from hardware.device_list import MotorSpec
from sim.lockstep.motor import LockstepMotor
from sim.lockstep.spark import LockstepSpark
from sim.world.plant import Plant
from tests.mechanisms.conftest import alerted, switched_on, volley, zero_error
from tests.mechanisms.test_runaways import seconds_until_stopped
from tests.pit.conftest import blind_robot, failures, in_the_pit
from tests.robots import changed

REV = changed(load_robot("rev"), "gimbal", None)
BLIND = blind_robot("rev")
HALF_TURN = changed(changed(REV, "turret.min_angle", -2.0), "turret.max_angle", 2.0)


def reboot(match, name):
    match.backend.motors[name].cut_power()
    match.run(0.3)
    match.backend.motors[name].restore()


def test_a_sparks_speed_is_later_and_coarser_than_a_talons():
    config = SparkMax(1, ratio=1, kp=0.1)
    plant, spec = Plant(config.model, 1, 1.0, 40), MotorSpec(config)
    motors = LockstepSpark(spec, config, plant, False), LockstepMotor(spec, plant, False)
    lags = [], []
    for step in range(200):
        plant.velocity = 300 * step * 0.005
        plant.position = 150 * (step * 0.005) ** 2
        for motor, lag in zip(motors, lags, strict=True):
            motor.control(0.005, 12.0)
            motor.refresh()
            lag.append((plant.velocity - motor.read().velocity) / 300)
    spark, talon = (lag[50:] for lag in lags)
    assert 0.028 < sum(spark) / len(spark) < 0.045 and max(talon) < 0.015
    assert max(spark) - min(spark) > 0.015


@pytest.mark.parametrize(
    "zero",
    [KnownStart(), HomeOnSwitch(Switch(5), at=0.3), ThroughBore(reading=-0.31, at=0.2)],
    ids=lambda zero: type(zero).__name__,
)
def test_a_turret_on_a_spark_zeroes_in_any_way_and_scores(zero):
    with switched_on(changed(HALF_TURN, "turret.zero", zero)) as match:
        assert match.run_until(lambda: match.container.turret.zeroed, 12) is not None
        assert sum(volley(match)) >= 7 and match.alerts() == []
        assert zero_error(match, "turret") < 0.6


def test_a_launcher_on_hall_sensors_scores():
    neos = SparkMax(
        42, 1, followers=(Follower(46),), brake=False, stator_limit=80, inertia=0.004,
        kp=0.3, ks=0.15, kv=0.1268,
    )  # fmt: skip
    with switched_on(changed(REV, "launcher.motor", neos)) as match:
        assert sum(volley(match, 4.0)) >= 7 and match.alerts() == []


@pytest.mark.parametrize("name", ["turret", "hood"])
def test_after_a_reboot_it_says_so_and_finds_its_zero_again(name):
    with switched_on(REV) as match:
        match.container.mechanisms[name].move_to(0.6).schedule()
        match.run(1.0)
        reboot(match, name)
        match.run(0.3)
        assert alerted(match, name.title(), "rebooted")
        match.run(2.5)
        assert match.container.mechanisms[name].is_at(0.6) and zero_error(match, name) < 0.6


@pytest.mark.parametrize(
    ("fault", "words"),
    [("direction", "fights its leader"), ("dead", "is dead"), ("unplugged", "off the CAN bus")],
)
def test_a_bad_follower_is_named_and_the_others_carry_on(fault, words):
    def spoil(match):
        follower = match.world.shooter.launcher.followers[1]
        follower.direction, follower.dead = -1 if fault == "direction" else 1, fault == "dead"
        match.backend.motors["launcher"].followers_unplugged = (
            {1} if fault == "unplugged" else set()
        )

    config = changed(REV, "launcher.motor.followers", (Follower(60), Follower(61, opposed=True)))
    with switched_on(config, spoil) as match:
        assert sum(volley(match)) >= 7
        assert alerted(match, "Launcher follower 61", words) and len(match.alerts()) == 1


@pytest.mark.parametrize("fault", ["reversed", "encoder unplugged"])
def test_an_arm_that_leaves_its_through_bore_encoder_is_stopped(fault):
    def place(match):
        match.world.shooter.plants["intake_deploy"].position = 0.9

    with switched_on(BLIND, place, mode="disabled") as match:
        plant = match.world.shooter.plants["intake_deploy"]
        if fault == "reversed":
            plant.direction = -1
            reboot(match, "intake_deploy")
            match.run(0.3)
        else:
            match.world.shooter.encoders["intake_deploy"][0].plugged_in = False
        match.set_mode("teleop")
        assert seconds_until_stopped(match, "intake_deploy") <= 0.3
        assert alerted(match, "encoder disagree") and plant.stop_hits == 0


def test_an_unplugged_encoder_on_the_roborio_is_named():
    def unplug(match):
        match.world.shooter.encoders["turret"][1].plugged_in = False

    with switched_on(REV, unplug) as match:
        assert volley(match, 1.0) == []
        assert alerted(match, "Turret has no zero", "through-bore encoder on DIO 2 is unplugged")


def test_the_pit_check_passes_a_sound_robot():
    with in_the_pit(config=REV, seed=3) as match:
        assert failures(match) == {}
        passed = match.container.pit.results.named("PASS")
        assert {"Turret", "Launcher follower 46", "Turret through-bore encoder on DIO 2"} <= set(
            passed
        )


def test_the_pit_check_names_each_broken_part():
    with in_the_pit(config=REV) as match:
        match.backend.motors["indexer"].unplug()
        match.world.shooter.launcher.followers[0].direction = -1
        match.world.shooter.hood.encoder_dead = True
        assert set(failures(match)) - {"Launcher"} == {"Indexer", "Launcher follower 46", "Hood"}
