"""What the robot writes in its log for `tagshot calibrate`, besides its odometry and cameras."""

from typing import NamedTuple

VERSION = 1
# Once, as JSON: the version, the constants' fingerprint, and the turret's zero that is in force.
SETUP = "/Calibration/Setup"
AT_EVENT = "/Calibration/AtEvent"  # true once the field system has been attached
SHOOTER = "/Calibration/Shooter"  # a ShooterSample in each loop of a volley
VERDICT = "/Calibration/Verdict"  # a Verdict. A later one for the same volley replaces it

STEP = 0.15  # metres for each press of the D-pad: the width of a ball
MOST_STEPS = 6  # which means that far or farther
BALL_GAP = 0.07  # seconds: dips in the launcher's speed that are closer than this are one ball


class ShooterSample(NamedTuple):
    volley: float  # counted from 1 since the program started
    hub_x: float  # shows which hub it is shooting at
    rps: float
    hood: float
    feeder: float  # the last roller's speed


class Verdict(NamedTuple):
    """Where a volley came down, in metres from the hub's centre as seen from the robot.

    Both are NaN for a verdict that was taken back.
    """

    volley: float
    long: float
    left: float
