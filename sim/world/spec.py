"""How the truth differs from the plain world. Each field is a key of a world file."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class BuildSpec:
    turret_zero_deg: float = 0.0
    hood_zero_deg: float = 0.0
    side_deg: float = 0.0
    exit_speed: float = 1.0
    launcher_kv: float = 1.0
    feed_delay_s: float = 0.1
    backlash_deg: float = 0.0
    wheel_radius: float | None = None  # None: off by 1 to 3%, by the seed
    pigeon_tilt_deg: float = 0.0
    drive_lag_s: float = 0.0


@dataclass(frozen=True)
class FuelSpec:
    drag: float = 0.0237
    lift: float = 0.0
    scatter: float = 1.0


@dataclass(frozen=True)
class BatterySpec:
    volts: float = 12.0
    ohms: float = 0.0


@dataclass(frozen=True)
class MountSpec:
    yaw_deg: float = 0.0
    pitch_deg: float = 0.0


@dataclass(frozen=True)
class CamerasSpec:
    mount_deg: float = 0.3
    mount_m: float = 0.004
    focal: float = 0.0
    latency_s: tuple[float, float] = (0.020, 0.045)
    fps: tuple[float, float] = (30.0, 60.0)
    unreported_latency_s: float = 0.0
    named: dict[str, MountSpec] = field(default_factory=dict)  # each [cameras.NAME]


@dataclass(frozen=True)
class FieldSpec:
    tag_m: float = 0.003
    structure_m: float = 0.0


@dataclass(frozen=True)
class OpponentsSpec:
    defenders: int = 0
    others: int = 0


@dataclass(frozen=True)
class Event:
    at: float  # seconds from the start of auto
    kind: str
    deg: float = 0.0
    seconds: float = 0.0
    camera: str | None = None
    yaw_deg: float = 0.0
    pitch_deg: float = 0.0
    x_m: float = 0.0
    y_m: float = 0.0


@dataclass(frozen=True)
class WorldSpec:
    seed: int | None = None  # of all that stays the same from match to match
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
