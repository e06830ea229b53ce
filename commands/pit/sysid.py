"""Runs SysId's four tests on one mechanism, and records them for WPILib's SysId tool.

The samples go through NetworkTables, so they are in the robot's ordinary log, under NT:/SysId.
"""

from contextlib import ExitStack, closing

import ntcore
from subsystems.parts import Parts

from commands.pit.routine import Routine, loops, wait
from commands.pit.sysid_rigs import Rig

RAMP_TIME, STEP_TIME = 6.0, 2.0
LOOK_AHEAD = 0.12  # seconds of travel that are kept in hand for the loop's delay and for stopping
AT_REST = 0.005  # turns a second


def sysid(parts: Parts, name: str, rig: Rig) -> Routine[str]:
    table = ntcore.NetworkTableInstance.getDefault().getTable(f"SysId/{name}")
    every_sample = ntcore.PubSubOptions(sendAll=True, keepDuplicates=True)
    with ExitStack() as stack:
        state = stack.enter_context(closing(table.getStringTopic("state").publish()))
        stack.callback(state.set, "none")
        columns = [
            stack.enter_context(closing(table.getDoubleTopic(column).publish(every_sample)))
            for column in ("voltage", "position", "velocity")
        ]
        state.set("none")
        for kind, direction in (
            ("quasistatic", 1),
            ("quasistatic", -1),
            ("dynamic", 1),
            ("dynamic", -1),
        ):
            yield from _come_to_rest(parts, rig)
            state.set(f"{kind}-{'forward' if direction > 0 else 'reverse'}")
            problem = yield from _run_test(parts, rig, kind == "dynamic", direction, columns)
            state.set("none")
            if problem:
                return f"FAILED: {problem}"
        yield from _come_to_rest(parts, rig)
    return f"done. Open the log in SysId and use NT:/SysId/{name}, in rotations"


def _run_test(
    parts: Parts, rig: Rig, step: bool, direction: int, columns: list[ntcore.DoublePublisher]
) -> Routine[str]:
    start, _ = rig.read()
    position, room = start, rig.limits[direction > 0] - start
    for elapsed in loops(parts, STEP_TIME if step else RAMP_TIME):
        if not rig.working():
            return "a motor is off the CAN bus"
        position, velocity = rig.read()
        ahead = position + velocity * LOOK_AHEAD
        if (ahead - start - room) * direction >= 0 or abs(velocity) > rig.max_speed:
            return "" if elapsed else "it starts at the end of its travel: move it back"
        if (position - start) * direction < -0.05:
            return "it moved the wrong way"
        volts = direction * (rig.step_volts if step else rig.top_volts * elapsed / RAMP_TIME)
        rig.apply(volts)
        for column, value in zip(columns, (volts, position, velocity), strict=True):
            column.set(value)
        yield
    return "" if abs(position - start) > 0.01 else "it did not move: run the pit check"


def _come_to_rest(parts: Parts, rig: Rig) -> Routine[None]:
    yield from wait(parts, 0.6, rig.brake)
    yield from wait(parts, 8.0, rig.brake, until=lambda: abs(rig.read()[1]) < AT_REST)
