"""Logs for the report's tests: short matches, and copies of them with entries changed."""

import math
import struct

from wpilib.simulation import DriverStationSim

from lib.game.simulated.referee import TELEOP
from sim.match import Match
from sim.people.scripted_driver import ScriptedDriver
from tests.logs.teams import write_log
from tools.logs.reader import Log
from tools.robot_choice import without_saved_files

HOSTILE = '<img src=x onerror="document.title=1"></td></svg><script>document.title=1</script>'


def play_teleop(path, seconds, world=None, robot=None, calibration=None):
    """Gives the times at which balls truly left."""
    with (
        without_saved_files(),
        Match(
            robot, seed=3, on_field=True, log=path, world=world, calibration=calibration
        ) as match,
    ):
        match.run(2.0)
        start, driver = match.time, ScriptedDriver(match.world, match.driver, match.operator, 3)

        def each():
            DriverStationSim.setMatchTime(math.ceil(TELEOP - (match.time - start)))
            driver.step()

        DriverStationSim.setGameSpecificMessage("R")
        match.set_mode("teleop")
        match.run(seconds, each)
        DriverStationSim.setMatchTime(0)
        match.set_mode("disabled")
        match.run(1.0)
        return [shot.time - start for shot in match.world.referee.shots]


def entries_of(path):
    channels = Log(path, lambda key, kind: True).channels.values()
    return {(each.key, each.kind): list(each.raw()) for each in channels}


def strings(*texts):
    data = [text.encode() for text in texts]
    return struct.pack("<I", len(data)) + b"".join(struct.pack("<I", len(d)) + d for d in data)


def standing_log(path, more=(), seconds=30):
    """A robot that is enabled from 1 s, stands still, and logs little else."""
    entries = {
        ("NT:/Robot/Pose", "struct:Pose2d"): [
            (i / 10, (2, 4, 0)) for i in range(seconds * 10 + 20)
        ],
        ("NT:/FMSInfo/FMSControlData", "int64"): [
            (time, struct.pack("<q", word)) for time, word in ((0, 48), (1, 49), (seconds + 1, 48))
        ],
    }
    return write_log(path, entries | dict(more))


def hostile_entries():
    return {
        ("NT:/SmartDashboard/Alerts/errors", "string[]"): [(3, strings(HOSTILE + "\x1b[2J"))],
        ("NT:/SmartDashboard/Auto/active", "string"): [(0, HOSTILE.encode())],
        ("NT:/Shooter/BlockedBy", "string"): [(2, HOSTILE.encode())],
        ('NT:/Mechanisms/"><script>document.title=1<!--/Amps', "double"): [(2, (5.0,))],
        ("NT:/<b onclick=x>/botpose_wpiblue", "double[]"): [(2, (0.0,) * 11)],
    }
