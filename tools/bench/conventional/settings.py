"""The baseline's gains and tolerances, and the trims that its team sets by hand."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """`python -m tools.bench.tune shots` found these."""

    # The cameras. `Tuning` in tools/bench/pose/baselines.py says what the first four mean.
    xy: float = 0.8
    power: float = 0.0
    heading: float = 8.0
    multi_tag_mode: int = 1
    turret_xy: float = 0.8  # in place of `xy`, for a camera on the turret
    turret_mode: int = 2  # in place of `multi_tag_mode`
    camera_delay: float = 0.0  # seconds added to the latency that each camera reports
    # The cameras' corrections, smoothed, make a velocity that the wheels do not show: the slide.
    slide_s: float = 0.2  # the smoothing's time constant
    slide_share: float = 0.0  # of it that is added to the wheels' velocity
    # The shot.
    lead_share: float = 0.89  # of the time of flight: drag wears away the robot's velocity
    look_ahead: float = 0.0  # seconds, beyond the pose's age and the motors' own delay
    launcher_ki: float = 1.0  # per second
    # The gate.
    turret_deg: float = 2.5
    hood_deg: float = 3.0
    launcher_rps: float = 1.0
    slide_mps: float = 0.5
    blind_s: float = 3.0  # since the last accepted picture


@dataclass(frozen=True)
class Trims:
    aim: float = 0.0  # radians anticlockwise
    speed: float = 0.0  # share added to the table's speed, at `MIDDLE` metres
    speed_per_metre: float = 0.0
    wheel_scale: float = 1.0  # true over typed radius

    def speed_at(self, distance: float) -> float:
        return self.speed + self.speed_per_metre * (min(distance, FARTHEST) - MIDDLE)


MIDDLE, FARTHEST = 3.0, 6.0
