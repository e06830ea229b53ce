"""What to expect of shoves, reflections and knocks."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class RecoveryConfig:
    # The next two, `shove_frames` and `shove_watch` are for a push that no hypothesis fits.
    shove_speed: float = 2.0  # the fastest that the robot slides without the wheels knowing
    shove_slack: float = 0.15  # metres
    max_shove: float = 1.1  # a longer leap must outlast a reflection, however long it was dark
    shove_frames: int = 2
    shove_watch: float = 0.15  # seconds
    shove_speed_sigma: float = 1.0  # on each axis
    shove_seconds: float = 0.5  # how long one usually lasts
    shove_noise: float = 1.5  # velocity process noise meanwhile
    shove_sigma: float = 0.16  # the least position sigma to report meanwhile: the speed is unsure
    reflection_seconds: float = 0.2  # a leap that outlasts this is real
    witness_seconds: float = 0.1  # for which one camera's agreement outweighs another's refusal
    heading_alarm: float = math.radians(2.5)
    heading_frames: int = 5  # twice as many with one tag
    max_knock: float = math.radians(12)
    settle_seconds: float = 3.0  # after a new heading, suspect that before any mount
    stubborn_seconds: float = 1.0  # outvoted for this long, a camera's yaw is learned afresh

    shoves_per_second: float = 0.03  # 0 takes every disagreement for a leap
    # How likely a shove must be before it is followed: while more pictures are coming, and once
    # the tags are lost and this is the last chance.
    shove_certainty: float = 0.8
    last_shove_certainty: float = 0.3
    # The chance that a picture begins each kind of camera fault, and its sigma in metres.
    reflection_chance: float = 0.001
    reflection_sigma: float = 1.0
    quirk_chance: float = 0.003  # a small step
    quirk_sigma: float = 0.1
    fade_chance: float = 0.001  # an error that grows as the tags are about to be lost
    fade_sigma: float = 0.05
    # The least velocity sigma to report, in m/s, while a shove is suspected or under way.
    shove_velocity_sigma: float = 0.6
    # The wheels are skidding once they and the gyro differ by this many rad/s, and for this long
    # afterwards. Meanwhile the robot's velocity follows theirs at this many m/s^2 at most.
    skid_rate: float = 0.18
    skid_seconds: float = 0.08
    skid_grip: float = 3.0
