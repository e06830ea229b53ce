"""The example on REV's own simulated SPARKs, beside Phoenix's swerve, as `robotpy sim` runs it."""

import math

import pytest

from sim.phoenix.live import run_on_phoenix
from tests.phoenix.test_example_robots import drive_shoot_and_collect

pytest.importorskip("rev", reason="robotpy-rev is in the dev group")


def score_and_then_push_on_the_limits(live):
    found = yield from drive_shoot_and_collect(live)
    live.driver.release_all()
    live.operator.release_all()
    yield from live.wait(0.5)
    hood, plant = live.simulation.hardware.sparks["hood"], live.world.shooter.hood
    found["hood_error"] = math.degrees(hood.read().position - plant.position)
    # As if the robot's own limits had failed: only the SPARK's are left.
    send, hood.go_to, hood.stop = hood.set_voltage, lambda *_: None, lambda: None
    send(1.0)
    yield from live.wait(2.0)
    found["hood_stopped_at"] = math.degrees(live.world.shooter.hood_angle)
    return found


def test_it_drives_and_scores_and_its_sparks_hold_their_limits(monkeypatch):
    monkeypatch.setenv("TAGSHOT_ROBOT", "rev")
    found = run_on_phoenix(score_and_then_push_on_the_limits)
    assert found["scored"] >= 7 and found["speed"] > 0.4 and found["intake_is_out"], found
    assert abs(found["turret_error"]) < 1.5 and found["follower_volts"][0] > 3, found
    assert found["errors"] == [] and found["buses"] == [], found
    assert abs(found["hood_error"]) < 0.5 and 51.5 < found["hood_stopped_at"] < 53.5, found
