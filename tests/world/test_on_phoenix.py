"""TAGSHOT_WORLD reaches the Phoenix back end."""

import math

import pytest

from sim.phoenix.live import run_on_phoenix

WORLD = """version = 1
[build]
pigeon_tilt_deg = 3
drive_lag_s = 0.3
[battery]
volts = 12.4
ohms = 0.02
[opponents]
others = 2
[[event]]
at = 0.2
kind = "turret_slip"
deg = 10
"""


def drive_then_brown_out(live):
    world, state, body = live.world, live.container.state, live.world.chassis
    live.place(7.0, 1.0, 0.0)
    yield from live.wait(2.0)
    found = {"pitch": state.inputs.odometry.pitch, "slip_before": world.shooter.turret.slip}
    others = world.opponents.poses
    live.set_mode("teleop")
    yield from live.wait(0.5)
    live.driver.steer(0.0, 3.0)
    start, readings = world.time, []
    while body.vy < 2.4 and world.time < start + 4:
        readings.append((state.inputs.battery, state.inputs.odometry.amps))
        yield
    found |= {"rise": world.time - start, "slip": world.shooter.turret.slip}
    found |= {"volts": min(readings)[0], "amps": max(amps for _, amps in readings)}
    world.battery = 6.0
    yield from live.wait(3.5)
    found |= {"speed": body.vy, "brownouts": world.power.brownouts}
    return found | {"moved": max(map(math.dist, others, world.opponents.poses))}


def test_a_world_file_acts_on_phoenixs_devices(tmp_path, monkeypatch):
    (tmp_path / "world.toml").write_text(WORLD)
    monkeypatch.setenv("TAGSHOT_WORLD", str(tmp_path / "world.toml"))
    found = run_on_phoenix(drive_then_brown_out)
    assert math.degrees(found["pitch"]) == pytest.approx(3, abs=0.3)
    assert found["slip_before"] == 0 and math.degrees(found["slip"]) == pytest.approx(10)
    assert found["rise"] > 0.5 and found["moved"] > 0.5
    assert found["volts"] < 11.8 and found["amps"] > 20
    assert found["brownouts"] >= 1 and abs(found["speed"]) < 0.1
