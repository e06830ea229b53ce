"""The only proof of the code that ships: real Phoenix configs and devices, in real time."""

import math
from types import SimpleNamespace

import pytest
from phoenix6 import utils
from phoenix6.spns.spn_value import SpnValue

from config.load import load_robot
from hardware.phoenix_motor import ZERO_TURNS
from hardware.phoenix_shortcuts import SignalBatch, is_fresh
from lib.game import Alliance
from sim.phoenix.live import run_on_phoenix
from tools.bench.loop.lateness import volley, volley_in_lockstep


def auto_then_drive(live, colour):
    alliance, world = Alliance(colour), live.world
    live.set_alliance(alliance)
    live.set_mode("disabled")
    yield from live.wait(4.5)
    live.set_mode("auto")
    yield from live.wait(12, until=lambda: len(world.referee.shots) == 8 and not world.in_flight)
    found = {
        "scored": sum(shot.scored for shot in world.referee.shots),
        "fouls": world.referee.fouls,
    }
    live.set_mode("disabled")
    yield from live.wait(0.3)
    live.place(*world.field.from_blue(alliance, 2.0, 5.2), 0.7)
    yield from live.wait(2.0)
    live.set_mode("teleop")
    for name, sticks in (("forward", (0.6, 0, 0)), ("left", (0, 0.6, 0)), ("turn", (0, 0, 0.6))):
        body = world.chassis
        before = body.x, body.y, body.heading
        live.driver.sticks(*sticks)
        yield from live.wait(0.6)
        live.driver.sticks()
        yield from live.wait(0.5)
        found[name] = body.x - before[0], body.y - before[1], body.heading - before[2]
    return found | {"hard_stops": world.hard_stop_hits}


def test_the_auto_scores_and_the_gamepad_drives_the_right_way(alliance):
    found = run_on_phoenix(auto_then_drive, alliance.value)
    assert found["scored"] >= 7
    assert found["fouls"] == found["hard_stops"] == 0
    away = 1 if alliance is Alliance.BLUE else -1
    x, y, turn = found["forward"]
    assert x * away > 0.5 and abs(y) < 0.15 and abs(turn) < 0.15
    x, y, turn = found["left"]
    assert y * away > 0.5 and abs(x) < 0.15 and abs(turn) < 0.15
    x, y, turn = found["turn"]
    assert turn > 0.5 and math.hypot(x, y) < 0.15


def test_a_moving_volley_scores_within_ten_points_of_lockstep():
    lockstep, phoenix = volley_in_lockstep(200, 20), run_on_phoenix(volley, 200, 20)
    assert phoenix["shots"] >= 30 and phoenix["speed"] > 1.0
    assert phoenix["scored"] / phoenix["shots"] > lockstep["scored"] / lockstep["shots"] - 0.10


def counted(motor):
    return (
        (motor.talon.get_position().value - ZERO_TURNS) * math.tau / load_robot().turret.motor.ratio
    )


def both_ways_of_reading(live):
    hardware = live.simulation.hardware
    live.set_mode("teleop")
    live.driver.sticks(-0.5, 0.3, 0.5)
    live.operator.sticks(left=0.8)
    yield from live.wait(1.0)
    live.driver.sticks()
    live.operator.sticks()
    yield from live.wait(1.0)
    ours, theirs = hardware.swerve.read(0.0), hardware.swerve.drivetrain.get_state().pose
    turret = hardware.motors["turret"]
    nobody = SimpleNamespace(
        device_hash=turret.talon.device_hash ^ 16, network=turret.talon.network
    )
    missing = SignalBatch([(nobody, SpnValue.PRO_POS_AND_VEL_VELOCITY)])
    missing.refresh()
    found = {
        "ours": [ours.x, ours.y, ours.heading, turret.position],
        "theirs": [
            theirs.x,
            theirs.y,
            theirs.rotation().radians(),
            counted(turret),
        ],
        "missing_is_fresh": is_fresh(missing.readings[0], utils.get_current_time_seconds(), 0.15),
    }
    found["truth"] = live.world.shooter.turret.position
    turret.talon.set_position(0.02)  # what it would read after a reboot
    yield from live.wait(1.5)
    alerts = live.network.getEntry("/SmartDashboard/Alerts/errors").getStringArray([])
    return found | {"restored": counted(turret), "alerts": alerts}


def test_the_quick_reads_agree_with_phoenixs_own_and_a_talon_is_zeroed_after_each_boot():
    found = run_on_phoenix(both_ways_of_reading)
    assert min(map(abs, found["ours"])) > 0.05
    assert found["ours"] == pytest.approx(found["theirs"], abs=0.01)
    assert not found["missing_is_fresh"]
    assert found["ours"][3] == pytest.approx(found["truth"], abs=0.01)  # despite the rotor's phase
    assert found["restored"] == pytest.approx(found["truth"], abs=0.03)
    assert any("Turret motor rebooted" in alert for alert in found["alerts"])
