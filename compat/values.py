"""Constants of release 0.1 that nothing else uses, with that release's values."""

import math

from hardware.phoenix_motor import POSITION, VELOCITY

SIGNALS = (POSITION, VELOCITY)
SLOW_PERIOD = 0.2
HOMING_VOLTS, HOMING_STALL = -1.5, 0.2
FEED_DELAY, FEEDER_TURN_PER_BALL, ROLLER_GRIP_SPEED = 0.1, 22.0, 50.0
JAM_ERROR = 0.05
GIMBAL_RANGES = {"pan_limit": (0, math.pi), "search_pitch": (-math.pi / 2, math.pi / 2)}
MOTOR_RANGES = {
    "can_id": (-1, 62),
    "ratio": (0, 1000),
    "stator_limit": (0, 800),
    "supply_limit": (0, 800),
    "max_voltage": (0, 16),
    "inertia": (0, math.inf),
}
