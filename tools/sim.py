"""`tagshot sim`: `robotpy sim` on this program, wherever it is installed."""

import argparse
import os
import shutil
import sys
from pathlib import Path

from tools.calibration_choice import add_calibration_argument, chosen_calibration
from tools.report import UsageError
from tools.robot_choice import add_deploy_argument, add_robot_argument, chosen_robot
from tools.world_choice import add_world_argument

PROJECT = Path(__file__).resolve().parent.parent
WINDOW_FILES = ("simgui.json", "simgui-ds.json", "simgui-window.json")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_robot_argument(parser)
    add_world_argument(parser)
    add_deploy_argument(parser)
    add_calibration_argument(parser)
    parser.add_argument("--nogui", action="store_true", help="run without the window")
    parser.add_argument("--teleop", action="store_true", help="start enabled in teleop, on blue")


def run(args: argparse.Namespace) -> None:
    import hal
    import ntcore
    import robotpy.main
    from wpilib.simulation import DriverStationSim

    from hardware.rev_settings import check_rev_is_installed
    from hardware.storage import data_directory
    from lib.game import Alliance
    from sim import driver_station
    from sim.world.files import load_world

    args.robot = args.robot or os.environ.get("TAGSHOT_ROBOT") or None
    world = getattr(args, "world", None) or os.environ.get("TAGSHOT_WORLD") or None
    config = chosen_robot(args)
    check_rev_is_installed(config)
    load_world(world, robot=config)
    for variable, choice in (("TAGSHOT_ROBOT", args.robot), ("TAGSHOT_WORLD", world)):
        if choice:  # the working folder is about to change
            os.environ[variable] = str(Path(choice).resolve()) if Path(choice).is_file() else choice
    if deploy := getattr(args, "deploy", None):
        os.environ["TAGSHOT_DEPLOY"] = str(Path(deploy).resolve())
    args.calibration = getattr(args, "calibration", None) or os.environ.get("TAGSHOT_CALIBRATION")
    calibration = chosen_calibration(args)
    os.environ["TAGSHOT_CALIBRATION"] = str(calibration.resolve()) if calibration else "none"
    no_screen = not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    if sys.platform == "linux" and no_screen and not args.nogui:
        raise UsageError("there is no display for the simulator's window: add --nogui")
    # The simulator and Phoenix keep their files in the working folder.
    data = data_directory().resolve()
    os.environ["TAGSHOT_DATA"] = str(data)
    folder = data / "sim"
    folder.mkdir(parents=True, exist_ok=True)
    for name in WINDOW_FILES:
        if not (folder / name).exists():
            shutil.copyfile(PROJECT / name, folder / name)
    os.chdir(folder)
    if port := os.environ.get("TAGSHOT_NT_PORT"):
        if not (port.isdecimal() and 0 < int(port) < 65536):
            raise UsageError(f"TAGSHOT_NT_PORT must be a port number, not {port!r}")
        hal.initialize(500, 0)
        ntcore.NetworkTableInstance.getDefault().startServer(
            "networktables.json", "127.0.0.1", 0, int(port)
        )
    if args.teleop:
        hal.initialize(500, 0)
        driver_station.set_alliance(Alliance.BLUE)
        driver_station.set_mode("teleop")
        DriverStationSim.notifyNewData()
    sys.argv = ["robotpy", "--main", str(PROJECT / "robot.py"), "sim"] + ["--nogui"] * args.nogui
    robotpy.main.main()
