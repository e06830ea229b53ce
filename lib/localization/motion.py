"""The filter's states, and how one step of odometry moves them."""

import math
from typing import NamedTuple

# The velocity states hold the part of the field velocity that the wheels do not see.
X, Y, HEADING, SLIDE_X, SLIDE_Y, OMEGA, GYRO_BIAS = range(7)
# Learned while driving.
WHEEL_SCALE = 7  # true distance over measured, less one
GYRO_SCALE = 8
WHEEL_LEAD = 9  # seconds: wheels that slip under acceleration run ahead of the robot
BUMP_LOSS = 10  # the share of the distance measured on a bump that is not travelled
LATENCY = 11  # seconds by which pictures are older than they say
# Then each camera's error on its mount: yaw, and metres forward and left in the robot's frame.
FIRST_MOUNT, PER_MOUNT = 12, 3


class Step(NamedTuple):
    """What the odometry measured, in the robot's frame at the start of the step."""

    dt: float
    forward: float
    left: float
    turn: float
    forward_change: float  # in velocity
    left_change: float
    yaw_rate: float
    on_bump: float  # 0 to 1
    gyro: float  # 1 while the turn comes from the gyro, 0 while it comes from the wheels
    slide_kept: float  # the share of a slide that outlasts the step
    rate_gain: float  # the Kalman gain of the yaw-rate reading


# Where the Jacobian differs from the identity, in the order that `move` returns its entries.
JACOBIAN_CELLS = (
    *((row, column) for row in (X, Y) for column in (HEADING, WHEEL_SCALE, WHEEL_LEAD, BUMP_LOSS)),
    (X, SLIDE_X),
    (Y, SLIDE_Y),
    (HEADING, GYRO_BIAS),
    (HEADING, GYRO_SCALE),
    (SLIDE_X, SLIDE_X),
    (SLIDE_Y, SLIDE_Y),
    (OMEGA, OMEGA),
    (OMEGA, GYRO_BIAS),
)


def move(state: list[float], step: Step) -> tuple[float, ...]:
    """Advance `state` in place, and return the Jacobian's entries."""
    dt, forward, left, turn, dvf, dvl, yaw_rate, on_bump, gyro, kept, rate_gain = step
    cos, sin = math.cos(state[HEADING]), math.sin(state[HEADING])
    wheel_x, wheel_y = cos * forward - sin * left, sin * forward + cos * left
    change_x, change_y = cos * dvf - sin * dvl, sin * dvf + cos * dvl
    scale = 1 + state[WHEEL_SCALE] - state[BUMP_LOSS] * on_bump
    dx = wheel_x * scale - state[WHEEL_LEAD] * change_x
    dy = wheel_y * scale - state[WHEEL_LEAD] * change_y
    bias = state[GYRO_BIAS] * gyro

    state[X] += dx + state[SLIDE_X] * dt
    state[Y] += dy + state[SLIDE_Y] * dt
    state[HEADING] += turn * (1 + state[GYRO_SCALE] * gyro) - bias * dt
    state[SLIDE_X] *= kept
    state[SLIDE_Y] *= kept
    # The rate and the turn come from one gyro, so the rate can say nothing about the bias.
    state[OMEGA] += rate_gain * (yaw_rate - bias - state[OMEGA])
    return (
        *(-dy, wheel_x, -change_x, -wheel_x * on_bump),
        *(dx, wheel_y, -change_y, -wheel_y * on_bump),
        *(dt, dt, -dt * gyro, turn * gyro, kept, kept, 1 - rate_gain, -rate_gain * gyro),
    )
