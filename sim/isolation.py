"""WPILib expects one robot per process. These give each lockstep match a clean one."""

import gc

import hal
import hal.simulation
import ntcore
import wpilib
import wpilib.simulation
from commands2 import CommandScheduler
from wpilib.simulation import DriverStationSim

from runtime.alerts import Notice

RESERVED_HANDLES = 32
ROBOT_CODE = ("subsystems.", "commands.", "runtime.", "hardware.", "compat.")

# Robot objects that a caller still held when their match closed. Freeing one later would release
# NetworkTables handles that by then belong to another match, so they are never freed.
_survivors: dict[int, object] = {}


def begin() -> None:
    if not gc.get_freeze_count():
        gc.freeze()  # so that no collection scans the imported libraries again
    hal.initialize(500, 0)
    network = ntcore.NetworkTableInstance.getDefault()
    network.startLocal()
    wpilib.simulation.pauseTiming()
    wpilib.simulation.restartTiming()
    DriverStationSim.resetData()
    # WPILib's DriverStation makes its /FMSInfo entries once per process, and goes on writing to
    # their handles after a reset has given those to other topics. So it takes the first handles,
    # and in every match these untyped entries keep the same ones from anybody else.
    wpilib.DriverStation.refreshData()
    for i in range(RESERVED_HANDLES):
        network.getEntry(f"/Sim/Reserved/{i}")


def forget_robot() -> None:
    """Call after dropping every reference to a robot."""
    CommandScheduler.resetInstance()
    gc.collect()
    for thing in gc.get_objects():
        module = type(thing).__module__
        if isinstance(module, str) and module.startswith(ROBOT_CODE):
            _survivors[id(thing)] = thing
            if isinstance(thing, Notice):
                thing.show("")


def end() -> None:
    forget_robot()
    wpilib._wpilib._clearSmartDashboardData()
    instance = ntcore.NetworkTableInstance.getDefault()
    instance.stopLocal()
    instance._reset()
    wpilib.simulation._simulation._resetWpilibSimulationData()
    hal.simulation.resetAllSimData()
