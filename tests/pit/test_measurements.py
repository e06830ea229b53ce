import dataclasses
import math
from collections import defaultdict

import numpy
import pytest
from wpilib.sysid import State, SysIdRoutineLog
from wpiutil.log import DataLogReader

from config.swerve import module_constants
from hardware.gamepad import Button
from sim.lockstep.backend import LockstepBackend
from tests.pit.conftest import BLIND, blind_robot, in_the_pit, press, run_routine, status

OPEN_FLOOR = (6.5, 2.0, 0.0)
TESTS = [
    SysIdRoutineLog.stateEnumToString(state)
    for state in (
        State.kQuasistaticForward,
        State.kQuasistaticReverse,
        State.kDynamicForward,
        State.kDynamicReverse,
    )
]


def read_as_sysid_does(log, name):
    """Each test's samples, by column: those logged while the state string named that test."""
    entries, state, tests = {}, "none", defaultdict(lambda: defaultdict(list))
    for record in DataLogReader(str(log)):
        if record.isStart():
            start = record.getStartData()
            if start.name.startswith(f"NT:/SysId/{name}/"):
                entries[start.entry] = start.name.rpartition("/")[2]
        elif (column := entries.get(record.getEntry())) == "state":
            state = record.getString()
        elif column:
            tests[state][column].append(record.getDouble())
    assert state == "none"
    return tests


@pytest.mark.parametrize(
    ("example", "name"),
    [
        *((None, name) for name in ("drive", "steer", "turret", "launcher", "hood")),
        *(("full", name) for name in ("kicker", "intake_deploy", "climber")),
        ("no-turret", "intake_deploy"),
    ],
)
def test_sysid_stays_inside_the_limits_and_its_log_gives_the_true_kv(example, name, tmp_path):
    log = tmp_path / "sysid.wpilog"
    with in_the_pit(OPEN_FLOOR, config=blind_robot(example), log=log) as match:
        world, hits = match.world, []

        def within_limits():
            assert -0.2 < world.chassis.x - OPEN_FLOOR[0] < 3.2
            if match.network.getEntry(f"/SysId/{name}/state").getString("none") != "none":
                hits.append(world.hard_stop_hits)

        run_routine(match, f"SysId {name}", each=within_limits)
        assert "done" in status(match)
        assert hits[0] == world.hard_stop_hits  # homing alone may touch a stop
        plant = world.shooter.plants.get(name) or getattr(world.chassis.modules[0], name)
        true_kv = math.tau / plant._speed_per_volt / (plant.ratio if name == "drive" else 1)

    tests = read_as_sysid_does(log, name)
    assert list(tests) == TESTS
    for test, columns in tests.items():
        assert len(columns["voltage"]) == len(columns["position"]) == len(columns["velocity"]) > 15
        travel = columns["position"][-1] - columns["position"][0]
        assert (travel > 0) == test.endswith("forward")
    speeds, volts = (numpy.array(tests[TESTS[0]][column]) for column in ("velocity", "voltage"))
    under_way = speeds > speeds.max() / 3
    assert numpy.polyfit(speeds[under_way], volts[under_way], 1)[0] == pytest.approx(true_kv, 0.04)


def test_sysid_gives_up_on_a_mechanism_that_does_not_move_or_leaves_the_bus(blind):
    blind.world.shooter.hood.jammed = True
    run_routine(blind, "SysId hood")
    assert "FAILED: it did not move" in status(blind)
    start = blind.time
    run_routine(
        blind,
        "SysId turret",
        each=lambda: blind.time > start + 2 and blind.backend.motors["turret"].unplug(),
    )
    assert "FAILED: a motor is off the CAN bus" in status(blind)
    assert blind.network.getEntry("/SysId/turret/state").getString("none") == "none"


class SignalLog:
    running = False

    def start(self):
        self.running = True

    def mark(self, key, text):
        assert self.running

    def stop(self):
        self.running = False


@pytest.mark.parametrize("ending", ["done", "button", "disabled", "fault", "shut down"])
def test_the_signal_logger_runs_during_sysid_and_stops_however_that_ends(ending, monkeypatch):
    log, devices = SignalLog(), LockstepBackend.devices
    monkeypatch.setattr(
        LockstepBackend, "devices", lambda self: dataclasses.replace(devices(self), signal_log=log)
    )
    with in_the_pit(config=BLIND) as match:
        assert not log.running
        press(match, "SysId hood")
        match.run(1.5)
        assert log.running
        if ending == "button":
            match.driver.hold(Button.B)
        elif ending == "disabled":
            match.set_mode("disabled")
        elif ending == "fault":
            match.backend.motors["hood"].unplug()
        if ending != "shut down":
            match.run_until(
                lambda: not match.container.pit.running, 20 if ending == "done" else 0.5
            )
            assert not log.running
    assert not log.running


def test_the_wheel_radius_is_measured_to_half_a_percent():
    with in_the_pit(OPEN_FLOOR, config=BLIND, seed=11) as match:
        run_routine(match, "Wheel radius")
        true = module_constants()[0].wheel_radius * match.world.chassis.wheel_scale
        measured = match.network.getEntry("/Pit/WheelRadiusM").getDouble(0)
        assert measured == pytest.approx(true, rel=0.005)


def test_no_wheel_radius_is_offered_on_blocks(blind):
    blind.world.chassis.on_blocks = True
    run_routine(blind, "Wheel radius")
    assert "FAILED" in status(blind)
    assert blind.network.getEntry("/Pit/WheelRadiusM").getDouble(0) == 0
