"""Reads a constants.py of release 0.1, in which the values were the defaults of its own classes."""

import dataclasses
from functools import partial
from typing import Any

import config as entry
from config.robot import RobotConfig
from lib.validation import ConstantsError

KINDS: dict[str, type] = {
    "MotorConfig": entry.Talon,
    "RollerConfig": entry.Roller,
    "DriveConfig": entry.Drive,
    "VisionConfig": entry.Vision,
    "TurretConfig": entry.Turret,
    "LauncherConfig": entry.Launcher,
    "HoodConfig": entry.Hood,
    "ShotConfig": entry.Shot,
    "AlignConfig": entry.Align,
    "AutoAimConfig": entry.AutoAim,
    "AutoConfig": entry.Auto,
    "GimbalConfig": entry.Gimbal,
    "RobotConfig": RobotConfig,
}


def upgrade(old: Any) -> RobotConfig:
    try:
        config = converted(old() if isinstance(old, type) else old)
    except TypeError as error:
        raise ConstantsError(f"constants.py: {error}") from None
    if not isinstance(config, RobotConfig):
        raise ConstantsError(f"a {type(old).__name__} does not describe a robot")
    return config


def converted(value: Any) -> Any:
    kind = next(
        (KINDS[each.__name__] for each in type(value).__mro__ if each.__name__ in KINDS), None
    )
    if kind is None or isinstance(value, kind):
        return value
    names = [field.name for field in dataclasses.fields(kind) if hasattr(value, field.name)]
    if kind is entry.Turret:
        kind = partial(kind, zero=entry.KnownStart(at=0.0))  # type: ignore[assignment]
    made = kind(**{name: converted(getattr(value, name)) for name in names})
    for name, added in vars(value).items():  # values that a team added, for its own code to read
        if not hasattr(made, name):
            object.__setattr__(made, name, added)
    return made
