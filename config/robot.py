"""A whole robot: the entries of constants.py, gathered."""

from dataclasses import dataclass, field
from functools import cached_property

from robotpy_apriltag import AprilTagField
from wpimath.units import seconds

from config.devices import AnyEncoder, AnyMotor, CANcoder, Spark, Switch
from config.mechanisms import (
    AnyHood,
    Arm,
    Feeder,
    Hood,
    Intake,
    Launcher,
    Motorised,
    Positioned,
    Roller,
    Slide,
    Turret,
)
from config.sections import Align, Auto, AutoAim, Drive, Gimbal, Shot, Vision
from config.zeroing import HomeOnSwitch, encoders_of

DEPLOY = "intake_deploy"  # the name of an intake's Arm or Slide


@dataclass(frozen=True, kw_only=True)
class RobotConfig:
    period: seconds = 0.02
    layout: AprilTagField
    can_bus: str = "rio"
    drive: Drive
    vision: Vision
    turret: Turret | None
    launcher: Launcher
    hood: AnyHood
    feeder: Roller | Feeder
    intake: Roller | Intake
    shot: Shot
    align: Align = Align()
    auto_aim: AutoAim = AutoAim()
    auto: Auto = Auto()
    gimbal: Gimbal | None = None
    # Every other Roller, Arm or Slide in the file, such as a climber, by its variable's name.
    own: dict[str, Roller | Arm | Slide] = field(default_factory=dict)

    @cached_property
    def full_feeder(self) -> Feeder:
        """A lone Roller is short for a Feeder that has only that."""
        feeder = self.feeder
        return feeder if isinstance(feeder, Feeder) else Feeder(rollers={"feeder": feeder})

    @cached_property
    def full_intake(self) -> Intake:
        intake = self.intake
        return intake if isinstance(intake, Intake) else Intake(rollers={"intake": intake})

    @cached_property
    def entries(self) -> list[tuple[str, str, Motorised]]:
        """Everything with a motor: its name, its place in constants.py, and its entry."""
        found: list[tuple[str, str, Motorised]] = []
        for name in ("turret", "launcher", "hood", "feeder", "intake"):
            entry = getattr(self, name)
            if isinstance(entry, Feeder | Intake):
                found += [(k, f"{name}.rollers[{k!r}]", v) for k, v in entry.rollers.items()]
            elif isinstance(entry, Turret | Launcher | Hood | Roller):
                found.append((name, name, entry))
        if deploy := self.full_intake.deploy:
            found.append((DEPLOY, "intake.deploy", deploy))
        return found + [(name, name, entry) for name, entry in self.own.items()]

    @cached_property
    def mechanisms(self) -> dict[str, Motorised]:
        return {name: entry for name, _, entry in self.entries}

    @cached_property
    def sparks(self) -> dict[str, Spark]:
        """Of each mechanism that has a REV motor."""
        motors = {name: entry.motor for name, entry in self.mechanisms.items()}
        return {name: motor for name, motor in motors.items() if isinstance(motor, Spark)}

    @cached_property
    def encoders(self) -> dict[str, tuple[AnyEncoder, ...]]:
        """Of each mechanism that has any."""
        return {
            name: encoders
            for name, entry in self.mechanisms.items()
            if isinstance(entry, Positioned) and (encoders := encoders_of(entry.zero))
        }

    @cached_property
    def switches(self) -> dict[str, Switch]:
        """By their place in constants.py."""
        found = {
            f"{place}.zero.switch": entry.zero.switch
            for _, place, entry in self.entries
            if isinstance(entry, Positioned) and isinstance(entry.zero, HomeOnSwitch)
        }
        beam = self.full_feeder.beam_break
        return found | ({"feeder.beam_break": beam} if beam else {})

    @property
    def muzzle(self) -> tuple[float, float]:
        """Where the ball leaves: forward, then left of the robot's centre."""
        return self.turret.pivot if self.turret else self.launcher.position

    @property
    def facing(self) -> float:
        """The side of the robot to turn to the hub, anticlockwise from its front."""
        return self.turret.facing if self.turret else self.launcher.facing

    def bus_of(self, motor: AnyMotor, encoder: AnyEncoder | None = None) -> str:
        """Every spelling of the roboRIO's own bus gives "rio"."""
        named = (encoder.bus if isinstance(encoder, CANcoder) else None, motor.bus, self.can_bus)
        bus = next(each for each in named if each is not None)
        return "rio" if bus.lower() in ("", "rio", "roborio") else bus
