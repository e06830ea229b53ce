"""How far each sighting and each step of odometry is from what the unknowns predict.

The path is solved for at knots a fifth of a second apart, and odometry gives its shape between
them. Each function also returns the derivatives of its predictions.
"""

from typing import NamedTuple

import numpy as np

from tools.calibrate.first_guess import rotation_of
from tools.calibrate.stretch import Stretch
from tools.calibrate.unknowns import Unknowns

# One sigma. The fit scales the first three to suit each camera.
ANGLE_NOISE, TIMING_NOISE, RANGE_NOISE = 0.0005, 0.001, 0.004  # rad, s, share for each metre
UNRANGED = 10.0  # for a distance by the camera's map, whose error no number of pictures lessens
# Between two knots: at rest, for each metre or radian moved, and for each m/s gained.
STILL_NOISE, ROLLING_NOISE, SLIP_NOISE = 0.0005, 0.006, 0.002
DRIFT_NOISE, TURNING_NOISE = 0.0001, 0.0005
ROUGH = 30.0  # times as much on a bump, or without a gyro


class Residuals(NamedTuple):
    """Three rows for each measurement, which depends on two knots and on some unknowns."""

    error: np.ndarray  # n x 3: measured less predicted
    noise: np.ndarray  # n x 3
    knot: np.ndarray  # n: the earlier of its knots
    by_knots: np.ndarray  # n x 3 x 6: by the x, y and twist of each
    unknowns: np.ndarray  # n x m: indices
    by_unknowns: np.ndarray  # n x 3 x m


class Motion(NamedTuple):
    """The robot's true motion, in the field's frame."""

    place: np.ndarray
    heading: np.ndarray
    velocity: np.ndarray
    turn_rate: np.ndarray


def motion_at(part: Stretch, unknowns: Unknowns, times: np.ndarray) -> Motion:
    rolled, twist = _rolled(part, unknowns), part.between_knots(part.twist, times)
    to_field = np.exp(1j * twist) * unknowns.value[unknowns.wheel_scale]
    curve = part.at(rolled, times) - part.between_knots(rolled[part.knots], times)
    return Motion(
        part.between_knots(part.true_place, times) + curve * to_field,
        part.at(part.heading, times) + twist,
        part.at(np.gradient(rolled, part.time), times) * to_field,
        part.at(part.turn_rate, times),
    )


def of_sightings(part: Stretch, unknowns: Unknowns) -> Residuals:
    """Rows: the tag's direction to the left, its direction upward, and the log of its distance."""
    seen, value = part.seen, unknowns.value
    own, turns = unknowns.cameras[seen.camera], unknowns.on_turret[seen.camera]
    x, y, z, _, _, yaw, latency, focal, range_scale = value[own].T
    time = seen.time - latency
    place, heading, velocity, turn_rate = motion_at(part, unknowns, time)
    offset, then = unknowns.turret_offsets(part, seen.time), time - value[unknowns.turret_lag]
    turret = turns * (np.nan_to_num(part.at(part.turret, then)) + value[offset])
    turret_rate = turns * np.nan_to_num(part.at(part.turret_rate, then))

    # The tag in the frame of whatever carries the camera, and then in the camera's own.
    tags = unknowns.tag_places()[seen.tag]
    to_base, off_turret = np.exp(-1j * (heading + turret)), np.exp(-1j * turret)
    from_centre = (tags[:, 0] + 1j * tags[:, 1] - place) * to_base
    from_pivot = from_centre - turns * complex(*value[unknowns.pivot]) * off_turret
    line = np.stack((from_pivot.real - x, from_pivot.imag - y, tags[:, 2] - z), 1)
    rotation = np.array([rotation_of(*value[each[3:6]]) for each in unknowns.cameras])[seen.camera]
    depth, left, up = np.einsum("nij,ni->jn", rotation, line)
    # A wrong focal length in the lens's calibration stretches every depth.
    depth = np.maximum(depth, 0.05) * (1 + focal)
    square = depth**2 + left**2 + up**2
    predicted = np.stack((left / depth, up / depth, np.log(square) / 2 + range_scale), 1)

    zero = np.zeros(len(seen))
    by_depth = np.stack((-left / depth**2, -up / depth**2, depth / square), 1)
    by_left = np.stack((1 / depth, zero, left / square), 1)
    by_up = np.stack((zero, 1 / depth, up / square), 1)
    by_camera = np.stack((by_depth * (1 + focal)[:, None], by_left, by_up), 2)
    by_line = by_camera @ rotation.transpose(0, 2, 1)

    def moved(step: np.ndarray) -> np.ndarray:
        return by_line[..., 0] * step.real[:, None] + by_line[..., 1] * step.imag[:, None]

    def turned(axis: np.ndarray) -> np.ndarray:
        return np.einsum("nij,nj->ni", by_line, np.cross(line, axis))

    by_tag = [moved(to_base), moved(1j * to_base), by_line[..., 2]]
    by_heading, by_turret = moved(-1j * from_centre), moved(-1j * from_pivot * turns)
    by_lag = -by_turret * turret_rate[:, None]
    by_latency = moved(velocity * to_base) - by_heading * turn_rate[:, None] + by_lag
    columns = [
        *(-by_line[..., axis] for axis in range(3)),
        turned(rotation[..., 0]),
        turned(np.stack((-np.sin(yaw), np.cos(yaw), zero), 1)),
        turned(np.array([0.0, 0.0, 1.0])),
        by_latency,
        by_depth * (depth / (1 + focal))[:, None],
        np.stack((zero, zero, zero + 1), 1),
        *(moved(-off_turret * turns), moved(-1j * off_turret * turns), by_lag, by_turret),
        *by_tag,
        *by_tag,
    ]
    shared = np.broadcast_to([*unknowns.pivot, unknowns.turret_lag], (len(seen), 3))
    indices = (own, shared, offset, unknowns.structures[seen.tag], unknowns.tags[seen.tag])

    knot = (np.searchsorted(part.knot_time, time) - 1).clip(0, len(part.knots) - 2)
    share = ((time - part.knot_time[knot]) / np.diff(part.knot_time)[knot]).clip(0, 1)
    by_pose, share = np.stack((-by_tag[0], -by_tag[1], by_heading), 2), share[:, None, None]
    range_noise = np.where(seen.ranged, RANGE_NOISE * np.sqrt(square), UNRANGED)
    steady = np.stack((zero + ANGLE_NOISE, zero + ANGLE_NOISE, range_noise), 1)
    return Residuals(
        np.stack((seen.left, seen.up, np.log(seen.distance)), 1) - predicted,
        np.hypot(steady, TIMING_NOISE * by_latency),
        knot,
        np.concatenate((by_pose * (1 - share), by_pose * share), 2),
        np.column_stack(indices),
        np.stack(columns, 2),
    )


def of_odometry(part: Stretch, unknowns: Unknowns) -> Residuals:
    """Rows: the path's step in x, y and twist, less the odometry's. Each should be zero."""
    value, knots, bias = unknowns.value, part.knots, unknowns.gyro_bias[id(part)]
    to_field = np.exp(0.5j * (part.twist[1:] + part.twist[:-1]))
    scale, velocity = value[unknowns.wheel_scale], part.velocity[knots]
    rolled = np.diff(_rolled(part, unknowns)[knots]) * to_field
    turn, seconds = np.diff(part.heading[knots]), np.diff(part.knot_time)
    gap = np.diff(part.true_place) - scale * rolled
    drift = np.diff(part.twist) - (value[unknowns.gyro_scale] - 1) * turn + value[bias] * seconds
    zero = np.zeros(len(turn))

    def rows(step: np.ndarray, twist: np.ndarray | float = 0.0) -> np.ndarray:
        return np.stack((step.real, step.imag, zero + twist), 1)

    swing = -0.5j * scale * rolled
    earlier = (rows(zero - 1), rows(zero - 1j), rows(swing, -1.0))
    later = (rows(zero + 1), rows(zero + 1j), rows(swing, 1.0))
    columns = (
        rows(-rolled),
        rows(np.diff(velocity) * to_field * scale),
        rows(np.diff(velocity * np.abs(velocity)) * to_field * scale),
        rows(zero, -turn),
        rows(zero, seconds),
    )
    indices = (unknowns.wheel_scale, unknowns.lead, unknowns.lead_per_speed, unknowns.gyro_scale)
    rough = np.where(np.diff(np.cumsum(part.rough)[knots]) > 0, ROUGH, 1.0)
    slip = STILL_NOISE + ROLLING_NOISE * np.abs(rolled) + SLIP_NOISE * np.abs(np.diff(velocity))
    return Residuals(
        -rows(gap, drift),
        rows(slip * (1 + 1j), DRIFT_NOISE + TURNING_NOISE * np.abs(turn)) * rough[:, None],
        np.arange(len(turn)),
        np.stack((*earlier, *later), 2),
        np.broadcast_to([*indices, bias], (len(turn), 5)),
        np.stack(columns, 2),
    )


def _rolled(part: Stretch, unknowns: Unknowns) -> np.ndarray:
    """The odometry's places, without the distance by which the wheels run ahead."""
    lead, per_speed = unknowns.value[[unknowns.lead, unknowns.lead_per_speed]]
    return part.place - (lead + per_speed * np.abs(part.velocity)) * part.velocity
