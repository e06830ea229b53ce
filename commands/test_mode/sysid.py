"""Runs SysId's four tests on one mechanism, and records them for WPILib's SysId tool.

The samples go through NetworkTables, so they are in the robot's ordinary log, under NT:/SysId.
"""

from contextlib import ExitStack, closing

import ntcore

from commands.test_mode.routine import Routine, loops, wait
from commands.test_mode.sysid_rigs import RAMP_TIME, Rig
from hardware.interfaces import SignalLog
from runtime.state import RobotState

STEP_TIME = 2.0
LOOK_AHEAD = 0.12  # seconds of travel that are kept in hand for the loop's delay and for stopping
AT_REST = 0.005  # turns a second
TESTS = (("quasistatic", 1), ("quasistatic", -1), ("dynamic", 1), ("dynamic", -1))


def sysid(state: RobotState, name: str, rig: Rig, log: SignalLog | None = None) -> Routine[str]:
    if rig.prepare and (problem := (yield from rig.prepare())):
        return f"FAILED: {problem}"
    table = ntcore.NetworkTableInstance.getDefault().getTable(f"SysId/{name}")
    every_sample = ntcore.PubSubOptions(sendAll=True, keepDuplicates=True)
    with ExitStack() as stack:  # which unwinds however the run ends
        shown = stack.enter_context(closing(table.getStringTopic("state").publish()))
        columns = [
            stack.enter_context(closing(table.getDoubleTopic(column).publish(every_sample)))
            for column in ("voltage", "position", "velocity")
        ]

        def announce(test: str) -> None:
            shown.set(test)
            if log:
                log.mark(f"SysId/{name}/state", test)

        if log:
            log.start()
            stack.callback(log.stop)
        stack.callback(announce, "none")
        announce("none")
        for kind, direction in TESTS:
            yield from _come_to_rest(state, rig)
            announce(f"{kind}-{'forward' if direction > 0 else 'reverse'}")
            problem = yield from _run_test(state, rig, kind == "dynamic", direction, columns)
            announce("none")
            if problem:
                return f"FAILED: {problem}"
        yield from _come_to_rest(state, rig)
    return f"done. Open the log in SysId and use NT:/SysId/{name}, in rotations"


def _run_test(
    state: RobotState, rig: Rig, step: bool, direction: int, columns: list[ntcore.DoublePublisher]
) -> Routine[str]:
    # A roller that may turn only one way is the same both ways, so those tests are mirrored.
    way = rig.one_way or direction
    mirror = way * direction
    start, _ = rig.read()
    position, room = start, rig.limits[way > 0] - start
    for elapsed in loops(state, STEP_TIME if step else RAMP_TIME):
        if problem := rig.problem():
            return problem
        if not rig.working():
            return "a motor is off the CAN bus"
        position, velocity = rig.read()
        ahead = position + velocity * LOOK_AHEAD
        if (ahead - start - room) * way >= 0 or abs(velocity) > rig.max_speed:
            return "" if elapsed else "it starts at the end of its travel: move it back"
        if (position - start) * way < -0.05:
            return "it moved the wrong way"
        volts = way * (rig.step_volts if step else rig.top_volts * elapsed / RAMP_TIME)
        rig.apply(volts)
        for column, value in zip(columns, (volts, position, velocity), strict=True):
            column.set(value * mirror)
        yield
    return "" if abs(position - start) > 0.01 else "it did not move: run the pit check"


def _come_to_rest(state: RobotState, rig: Rig) -> Routine[None]:
    yield from wait(state, 0.6, rig.brake)
    yield from wait(state, 8.0, rig.brake, until=lambda: abs(rig.read()[1]) < AT_REST)
