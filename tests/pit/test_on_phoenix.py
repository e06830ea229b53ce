"""Test mode on CTRE's simulated devices, in real time."""

from pathlib import Path

from hardware.gamepad import Button
from sim.phoenix.live import run_on_phoenix
from tests.pit.conftest import FACING_THE_HUB, press, status


def hoot_files():
    return [str(path) for path in Path.cwd().rglob("*.hoot")]


def jog_the_turret(live):
    """In the first power-on. The result is how far it went, and its speed once it was let go."""
    turret = live.world.shooter.turret
    start = turret.position
    press(live, "First power-on")
    yield from live.wait(0.3)
    live.driver.hold(Button.RIGHT_BUMPER)
    yield from live.wait(3.0, until=lambda: abs(turret.position - start) > 0.2)
    live.driver.release_all()
    yield from live.wait(1.0, until=lambda: abs(turret.velocity) < 0.01)
    result = turret.position - start, turret.velocity
    live.driver.hold(Button.BACK)
    yield from live.wait(0.3)
    return result


def check_then_start_sysid(live):
    world, pit = live.world, live.container.pit
    world.shooter.held = 0
    live.place(*FACING_THE_HUB)
    world.shooter.turret.direction = -1
    world.shooter.feeder.dead = True
    live.set_mode("disabled")
    mechanisms = list(live.container.mechanisms)
    yield from live.wait(1.0)
    yield from live.wait(10, until=lambda: all(each.working for each in mechanisms))
    live.set_mode("test")
    yield from live.wait(0.2)
    press(live, "Pit check")
    yield from live.wait(0.2)
    yield from live.wait(45, until=lambda: not pit.running)
    ended, before = status(live), hoot_files()
    moved = yield from jog_the_turret(live)
    press(live, "SysId steer")
    yield from live.wait(3.0, until=hoot_files)
    return ended, pit.results.devices, moved, before, hoot_files()


def test_the_verdicts_are_the_same_and_only_sysid_starts_the_signal_logger():
    ended, devices, (moved, speed), before, after = run_on_phoenix(check_then_start_sysid)
    assert ended == "Pit check: FAILED: Turret, Feeder", devices
    assert "inverted" in devices["Turret"][1]
    assert devices["Back left drive"][0] == devices["Back left steer"][0] == "PASS"
    assert -0.5 < moved < -0.2  # it is inverted
    assert abs(speed) < 0.01
    assert before == []
    assert after
