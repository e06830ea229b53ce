"""The kinds of entry that constants.py is written in. `config.load` reads it, and
`config.checks` refuses what cannot work."""

import compat  # noqa: F401
from config.devices import (
    CANcoder,
    Follower,
    Spark,
    SparkFlex,
    SparkMax,
    Switch,
    Talon,
    ThroughBore,
)
from config.mechanisms import (
    Arm,
    Feeder,
    FixedHood,
    Hood,
    Intake,
    Launcher,
    Roller,
    ServoHood,
    Slide,
    Turret,
)
from config.sections import Align, Auto, AutoAim, Drive, Gimbal, Shot, Vision
from config.zeroing import HomeOnStop, HomeOnSwitch, KnownStart, TwoEncoders
from lib.camera import Camera, PhotonCamera
from lib.shot_table import ShotRow

__all__ = [
    "Align",
    "Arm",
    "Auto",
    "AutoAim",
    "CANcoder",
    "Camera",
    "Drive",
    "Feeder",
    "FixedHood",
    "Follower",
    "Gimbal",
    "HomeOnStop",
    "HomeOnSwitch",
    "Hood",
    "Intake",
    "KnownStart",
    "Launcher",
    "PhotonCamera",
    "Roller",
    "ServoHood",
    "Shot",
    "ShotRow",
    "Slide",
    "Spark",
    "SparkFlex",
    "SparkMax",
    "Switch",
    "Talon",
    "ThroughBore",
    "Turret",
    "TwoEncoders",
    "Vision",
]  # fmt: skip
