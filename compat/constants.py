"""The classes that constants.py once defined. Their defaults are the team's own values."""

import dataclasses
from typing import Any

from compat.old_constants import KINDS
from config.load import load_robot

_ROBOT = load_robot()


def _with_defaults(name: str, typed: Any) -> type:
    kind = KINDS[name]
    if not isinstance(typed, kind):  # this robot has no such part
        return kind
    fields = []
    for field in dataclasses.fields(kind):
        value = getattr(typed, field.name)
        default = {"default_factory": value.copy} if isinstance(value, dict) else {"default": value}
        fields.append((field.name, field.type, dataclasses.field(**default)))
    made = dataclasses.make_dataclass(name, fields, bases=(kind,), frozen=True)
    made.__module__ = __name__
    return made


MotorConfig, RollerConfig = KINDS["MotorConfig"], KINDS["RollerConfig"]
DriveConfig = _with_defaults("DriveConfig", _ROBOT.drive)
VisionConfig = _with_defaults("VisionConfig", _ROBOT.vision)
TurretConfig = _with_defaults("TurretConfig", _ROBOT.turret)
LauncherConfig = _with_defaults("LauncherConfig", _ROBOT.launcher)
HoodConfig = _with_defaults("HoodConfig", _ROBOT.hood)
ShotConfig = _with_defaults("ShotConfig", _ROBOT.shot)
AlignConfig = _with_defaults("AlignConfig", _ROBOT.align)
AutoAimConfig = _with_defaults("AutoAimConfig", _ROBOT.auto_aim)
AutoConfig = _with_defaults("AutoConfig", _ROBOT.auto)
GimbalConfig = _with_defaults("GimbalConfig", _ROBOT.gimbal)
RobotConfig = _with_defaults("RobotConfig", _ROBOT)
