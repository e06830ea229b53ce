"""How the truth differs from the plain world. Each field is a key of a world file."""

from dataclasses import dataclass, field
from typing import Annotated

POWER_ON = -4.0  # seconds from the start of auto

# Each number is annotated with the least and the most that a file may give.
Degrees = Annotated[float, -180, 180]
Tilt = Annotated[float, -45, 45]
Factor = Annotated[float, 0.25, 4]
Delay = Annotated[float, 0, 2]
Misplacement = Annotated[float, 0, 0.25]
Robots = Annotated[int, 0, 5]


@dataclass(frozen=True)
class BuildSpec:
    turret_zero_deg: Degrees = 0.0
    hood_zero_deg: Tilt = 0.0
    side_deg: Tilt = 0.0
    exit_speed: Factor = 1.0
    launcher_kv: Factor = 1.0
    feed_delay_s: Delay = 0.1
    backlash_deg: Annotated[float, 0, 45] = 0.0
    wheel_radius: Annotated[float | None, 0.5, 2] = None  # None: off by 1 to 3%, by the seed
    pigeon_tilt_deg: Annotated[float, -90, 90] = 0.0
    drive_lag_s: Delay = 0.0


@dataclass(frozen=True)
class FuelSpec:
    drag: Annotated[float, 0, 0.5] = 0.0237
    lift: Annotated[float, -0.2, 0.2] = 0.0
    scatter: Annotated[float, 0, 20] = 1.0


@dataclass(frozen=True)
class BatterySpec:
    volts: Annotated[float, 4.5, 16] = 12.0
    ohms: Annotated[float, 0, 0.2] = 0.0


@dataclass(frozen=True)
class MountSpec:
    yaw_deg: Degrees = 0.0
    pitch_deg: Degrees = 0.0


@dataclass(frozen=True)
class CamerasSpec:
    mount_deg: Annotated[float, 0, 30] = 0.3
    mount_m: Misplacement = 0.004
    focal: Annotated[float, 0, 0.15] = 0.0
    latency_s: Annotated[tuple[float, float], 0, 2] = (0.020, 0.045)
    fps: Annotated[tuple[float, float], 1, 240] = (30.0, 60.0)
    unreported_latency_s: Delay = 0.0
    named: dict[str, MountSpec] = field(default_factory=dict)  # each [cameras.NAME]


@dataclass(frozen=True)
class FieldSpec:
    tag_m: Misplacement = 0.003
    structure_m: Misplacement = 0.0


@dataclass(frozen=True)
class OpponentsSpec:
    defenders: Annotated[int, 0, 3] = 0
    others: Robots = 0


@dataclass(frozen=True)
class Event:
    at: Annotated[float, POWER_ON, 86400]  # seconds from the start of auto
    kind: str
    deg: Degrees = 0.0
    seconds: Annotated[float, 0.01, 86400] = 0.0
    camera: str | None = None
    yaw_deg: Degrees = 0.0
    pitch_deg: Degrees = 0.0
    x_m: Annotated[float, -20, 20] = 0.0
    y_m: Annotated[float, -20, 20] = 0.0


@dataclass(frozen=True)
class WorldSpec:
    seed: Annotated[int | None, 0, 2**63 - 1] = None  # of all that stays the same between matches
    build: BuildSpec = BuildSpec()
    fuel: FuelSpec = FuelSpec()
    battery: BatterySpec = BatterySpec()
    cameras: CamerasSpec = CamerasSpec()
    field: FieldSpec = FieldSpec()
    opponents: OpponentsSpec = OpponentsSpec()
    events: tuple[Event, ...] = ()

    def build_seed(self, match_seed: int) -> int:
        return match_seed if self.seed is None else self.seed


PLAIN = WorldSpec()
