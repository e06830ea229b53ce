"""The routines that measure something, by the names on their dashboard buttons."""

from collections.abc import Callable, Iterable
from functools import partial

import ntcore

from commands.test_mode.fuel import FuelPath
from commands.test_mode.routine import Routine
from commands.test_mode.sysid import sysid
from commands.test_mode.sysid_rigs import Rig, drive_rig, mechanism_rig, steer_rig
from commands.test_mode.wheel_radius import measure_wheel_radius
from hardware.interfaces import SignalLog
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain
from subsystems.mechanism.base import Mechanism


def measurements(
    state: RobotState,
    drivetrain: Drivetrain,
    mechanisms: Iterable[Mechanism],
    fuel: FuelPath,
    log: SignalLog | None,
) -> dict[str, Callable[[], Routine[str]]]:
    rigs: dict[str, Callable[[], Rig]] = {
        **{each.name: partial(mechanism_rig, state, each, fuel) for each in mechanisms},
        "drive": partial(drive_rig, state, drivetrain.swerve),
        "steer": partial(steer_rig, state, drivetrain.swerve),
    }

    def run_sysid(name: str) -> Routine[str]:
        return (yield from sysid(state, name, rigs[name](), log))

    radius = ntcore.NetworkTableInstance.getDefault().getEntry("/Pit/WheelRadiusM")
    radius.setDouble(0.0)
    return {
        "Wheel radius": partial(measure_wheel_radius, state, drivetrain, radius.setDouble),
        **{f"SysId {name}": partial(run_sysid, name) for name in rigs},
    }
