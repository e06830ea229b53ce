"""Runs the robot.py in the working folder on its real-robot path, with only a roboRIO's packages.

The devices are Phoenix's, with nothing behind them. It prints what it saw after the word SEEN.
"""

import json
import os
import sys
import traceback

ROBOTPY = {"wpilib", "wpimath", "wpinet", "wpiutil", "hal", "ntcore", "native", "robotpy"}
REQUIRED = {"commands2", "robotpy_apriltag", "phoenix6", "pathplannerlib", "numpy", "serial"}
THEIR_NEEDS = {"importlib_resources", "typing_extensions"}
OURS = {"robot", "robotcontainer", "constants", "commands", "subsystems", "hardware", "lib"}
OURS |= {"compat", "robotcore", "config", "runtime"}
# In Python 3.11, but gone from the roboRIO's 3.14.
REMOVED = {"imp", "distutils", "cgi", "cgitb", "telnetlib", "asyncore", "asynchat", "pipes"}
ALLOWED = (sys.stdlib_module_names - REMOVED) | ROBOTPY | REQUIRED | OURS | THEIR_NEEDS
MODES = ("disabled", "auto", "teleop", "test", "disabled")
LOOPS_PER_MODE = 20


class OnlyWhatIsInstalled:
    def find_spec(self, name, path, target=None):
        if name.partition(".")[0] not in ALLOWED and not name.startswith("_sysconfigdata"):
            raise ModuleNotFoundError(f"{name} is not on a roboRIO", name=name)


def main():
    sys.meta_path.insert(0, OnlyWhatIsInstalled())
    sys.path[0] = os.getcwd()
    os.environ["TAGSHOT_DATA"] = os.path.abspath(".data")
    import hal
    import ntcore
    import serial
    import wpilib
    import wpinet
    from wpilib.simulation import DriverStationSim

    seen = {"optimized": not __debug__, "modes": [], "served": []}

    class NoWebServer:
        getInstance = classmethod(lambda cls: cls())

        def start(self, port, folder):
            seen["served"].append([port, os.path.basename(folder)])

    def no_gimbal(port):
        raise OSError("nothing is plugged in")

    wpinet.WebServer, serial.Serial.open = NoWebServer, no_gimbal
    wpilib.RobotBase.isReal = staticmethod(lambda: True)
    wpilib.RobotBase.isSimulation = staticmethod(lambda: False)
    from robot import Robot

    class Driven(Robot):
        loops = 0

        def robotPeriodic(self):
            super().robotPeriodic()
            turn, loop = divmod(self.loops, LOOPS_PER_MODE)
            self.loops += 1
            if turn == len(MODES):
                seen["simulated"] = self.simulation is not None
                print("\nSEEN", json.dumps(seen), flush=True)
                os._exit(0)
            if loop == 0:
                seen["modes"].append(MODES[turn])
                DriverStationSim.setDsAttached(True)
                DriverStationSim.setAutonomous(MODES[turn] == "auto")
                DriverStationSim.setTest(MODES[turn] == "test")
                DriverStationSim.setEnabled(MODES[turn] != "disabled")
            DriverStationSim.notifyNewData()

    hal.initialize(500, 0)
    ntcore.NetworkTableInstance.getDefault().startLocal()
    Driven().startCompetition()


if __name__ == "__main__":
    try:
        main()
    except BaseException:
        traceback.print_exc()
    os._exit(1)
