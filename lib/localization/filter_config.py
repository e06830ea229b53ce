"""The filter's tuning. Noises are standard deviations; process noises are per root second."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class FilterConfig:
    process_noise_xy: float = 0.003  # standing still
    process_noise_per_speed: float = 0.0035  # more for each m/s
    process_noise_heading: float = 0.0002
    process_noise_per_turn_rate: float = 0.0003  # more for each rad/s
    process_noise_wheel_heading: float = 0.03  # per m/s or rad/s, while the gyro is lost
    process_noise_velocity: float = 0.012
    process_noise_omega: float = 5.0
    process_noise_imu_bias: float = 1e-5
    process_noise_calibration: float = 0.005  # of each learned value, as a share of its first sigma

    # Position and velocity variances grow by 1 + gain * slip, with slip from 0 to 1.
    slip_process_noise_gain: float = 5.0
    slip_acceleration: float = 25.0  # m/s^2 at which slip reaches 1
    slip_turn_mismatch: float = 2.0  # rad/s between wheels and gyro at which it does
    bump_tilt: float = math.radians(3)  # more than this is a bump
    initial_bump_loss: float = 0.08  # the share of wheel travel lost there, until it is learned
    # The share of the velocity that the wheels take back from a slide every 20 ms.
    velocity_blend: float = 0.1

    # These multiply each measurement's own standard deviations.
    vision_noise_xy: float = 1.0
    vision_noise_heading: float = 1.0
    # Variance grows by 1 + gain * distance^2, on top of the range already in a measurement's noise.
    vision_distance_weight_gain: float = 0.03
    vision_timing_noise: float = 0.002
    # Metres of MegaTag2 error for each radian that the robot tilts. With one tag that is about its
    # height above the lens; with several it grows with each metre of range.
    vision_tilt_noise: float = 1.5
    vision_tilt_spread: float = 2.5
    vision_noise_learning_rate: float = 0.025  # per frame; 0 keeps each camera's noise as modelled
    imu_yaw_rate_noise: float = 0.01

    vision_max_heading_gap: float = math.radians(15)  # of MegaTag2's from the estimate
    vision_gating: bool = True
    # Chi-squared at 99%: position alone, then position and heading.
    vision_mahalanobis_gate_xy: float = 9.21
    vision_mahalanobis_gate: float = 11.34

    initial_uncertainty_xy: float = 0.15
    initial_uncertainty_heading: float = math.radians(3)
    initial_uncertainty_velocity: float = 0.05
    initial_uncertainty_omega: float = 1.0
    initial_uncertainty_imu_bias: float = math.radians(0.06)
    # Zero turns the learning of that value off.
    initial_uncertainty_wheel_scale: float = 0.025
    initial_uncertainty_gyro_scale: float = 0.003
    initial_uncertainty_wheel_lead: float = 0.02
    initial_uncertainty_bump_loss: float = 0.08
    initial_uncertainty_latency: float = 0.015
    initial_uncertainty_mount: float = math.radians(1.2)
    initial_uncertainty_mount_place: float = 0.012

    # Errors that every picture shares do not average away, so they are added to what is reported.
    uncertainty_floor: float = 0.002

    initial_uncertainty_camera_latency: float = 0.005  # beyond what all the cameras share
    initial_uncertainty_focal: float = 0.008  # of a lens's calibration, as a share
    initial_uncertainty_structure: float = 0.015  # metres from the drawing, on each axis
    initial_uncertainty_face: float = 0.006  # of the tags on one side of a hub
    initial_uncertainty_turret: float = math.radians(12)  # and of its camera's yaw
    initial_turret_play: float = math.radians(0.3)  # sigma of its backlash, until that is learned
    # The tags' own heading is used until it is known this well which way the camera points.
    least_heading_sigma: float = math.radians(0.8)
    # The noise in a tag's measured height: metres, and radians by which a robot rocks as it drives.
    height_noise: float = 0.02
    rocking: float = 0.004
    # More noise, for each metre of range, when a solved pose has to stand in for a ray.
    solved_pose_noise: float = 0.015
    solved_pose_across_share: float = 0.4
    process_noise_bump: float = 0.03

    # True over measured, as a calibration found them. The filter learns on from there.
    initial_wheel_scale: float = 1.0
    initial_gyro_scale: float = 1.0
