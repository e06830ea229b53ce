"""Everything about localization that can be tuned, in one place."""

import math
from dataclasses import dataclass, field

from .defence import DefenceConfig
from .filter_config import FilterConfig
from .gates import GateConfig
from .measurement import NoiseConfig
from .recovery import RecoveryConfig


@dataclass(frozen=True)
class TrustConfig:
    warmup_seconds: float = 3.0  # cut short when the robot is enabled
    warmup_frames: int = 3
    max_position_sigma: float = 0.5
    max_heading_sigma: float = math.radians(6)
    max_blind_seconds: float = 20.0


@dataclass(frozen=True)
class LocalizerConfig:
    # Odometry moves the pose every loop. Pictures queue up, and are fused in a batch this often:
    fusion_period: float = 0.08  # shorter costs more CPU
    urgent_fusion_period: float = 0.02  # for `urgent_seconds` after a picture disagrees
    urgent_seconds: float = 0.3
    reset_max_ambiguity: float = 0.15  # of the tags that may put a lost pose back on the field
    gates: GateConfig = field(default_factory=GateConfig)
    noise: NoiseConfig = field(default_factory=NoiseConfig)
    filter: FilterConfig = field(default_factory=FilterConfig)
    recovery: RecoveryConfig = field(default_factory=RecoveryConfig)
    defence: DefenceConfig = field(default_factory=DefenceConfig)
    trust: TrustConfig = field(default_factory=TrustConfig)
    blind_seconds: float = 0.18  # with no tags for this long, the next picture is urgent too
    lone_camera_share: float = 0.5  # of `fusion_period`: with one camera there is CPU to spare
    # With several cameras that all agree, pictures closer together than this are thinned out.
    least_picture_gap: float = 0.027
    # Once no picture has disagreed for `calm_after` seconds, these two stand in for those.
    calm_after: float = 2.0
    calm_fusion_period: float = 0.16
    calm_picture_gap: float = 0.09
