"""Wheels that are not the size typed, a crooked Pigeon, and a drivetrain that answers late."""

from collections.abc import Iterator

from tools.match_report.finding import Finding, Severity
from tools.match_report.played import Played

WRONG_RADIUS = 0.032  # tread and carpet give up to 3%
CROOKED = 0.9  # degrees
LATE = 0.11  # seconds. The controllers' gains allow for 0.1
ENOUGH_DRIVING = 10.0  # metres, before which the robot has learned too little
INCH = 0.0254


def check(played: Played) -> list[Finding]:
    found = list(_pigeon(played))
    if played.driven[-1] > ENOUGH_DRIVING:
        found += [*_wheels(played), *_lag(played)]
    return found


def _wheels(played: Played) -> Iterator[Finding]:
    scale, setup = played.learned("/Vision/Filter/WheelScale"), played.setup
    if scale is None or abs(error := float(scale) / setup.wheel_scale - 1) <= WRONG_RADIUS:
        return
    radius = f" to {setup.wheel_radius * scale / INCH:.3f} in" if setup.wheel_radius else ""
    yield Finding(
        0.0,
        "Drive wheels",
        "wheel_radius",
        Severity.CHECK,
        f"The wheels are {abs(error):.1%} {'larger' if error > 0 else 'smaller'} than stated",
        f"The robot covered {1 + error:.3f} m for each metre that they counted.",
        f"Look at the tread, and set the wheel radius in tuner_constants.py{radius}.",
    )


def _pigeon(played: Played) -> Iterator[Finding]:
    tilt = played.learned("/Drive/LevelErrorDeg")
    if tilt is not None and tilt > CROOKED:
        yield Finding(
            0.0,
            "Pigeon",
            "pigeon_tilt",
            Severity.CHECK if tilt > 3 else Severity.NOTE,
            f"The Pigeon gyro reads {tilt:.1f} deg of tilt on a level floor",
            "It read that steadily, away from the bumps.",
            "Tighten it, and run its mount calibration in Tuner X.",
        )


def _lag(played: Played) -> Iterator[Finding]:
    seconds = played.learned("/Drive/ResponseTimeS")
    if seconds is not None and seconds > LATE:
        yield Finding(
            0.0,
            "Drivetrain",
            "drive_lag",
            Severity.CHECK,
            f"The drivetrain takes {seconds:.2f} s to respond",
            "The wheels' speeds lag their requests by that long, which slows aiming and aligning.",
            "Tune the drive gains in tuner_constants.py, and remove any ramp rate.",
        )
