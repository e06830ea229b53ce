"""Names the mistake that a surprising result points to."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from scipy.spatial.transform import Rotation

from lib.camera import Camera

CROOKED, MISPLACED = math.radians(8), 0.1  # more than a mount is ever built wrong by


def camera_mistakes(typed: Sequence[Camera], measured: Sequence[Camera]) -> Iterator[str]:
    named: set[frozenset[str]] = set()
    for was, now in zip(typed, measured, strict=True):
        turn, gap = _turn(was, now), _gap(was, now)
        if turn < CROOKED and gap < MISPLACED:
            continue
        if other := next((each for each in typed if _is_near(each, now)), None):
            if (pair := frozenset((was.name, other.name))) not in named:
                named.add(pair)
                yield (
                    f"Cameras {was.name} and {other.name} are swapped: {was.name} is where "
                    f"constants.py puts {other.name}."
                )
            continue
        slips = {
            "has a pitch of the wrong sign: negative looks up": replace(was, pitch=-was.pitch),
            "has a yaw of the wrong sign: positive faces left": replace(was, yaw=-was.yaw),
            "has a y of the wrong sign: positive is left": replace(was, y=-was.y),
            "has an x of the wrong sign: positive is forward": replace(was, x=-was.x),
            "has a y and a yaw of the wrong signs: positive is left": replace(
                was, y=-was.y, yaw=-was.yaw
            ),
            "is upside down: its roll is 180 degrees": replace(was, roll=was.roll + math.pi),
        }
        far = f"is {math.degrees(turn):.0f} degrees and {gap * 100:.0f} cm from where it was typed"
        text = next((text for text, meant in slips.items() if _is_near(meant, now)), far)
        yield f"Camera {was.name} {text}."


def _is_near(first: Camera, second: Camera) -> bool:
    return _turn(first, second) < CROOKED and _gap(first, second) < MISPLACED


def _turn(first: Camera, second: Camera) -> float:
    one, other = (Rotation.from_euler("xyz", (c.roll, c.pitch, c.yaw)) for c in (first, second))
    return float((one.inv() * other).magnitude())


def _gap(first: Camera, second: Camera) -> float:
    return math.dist((first.x, first.y, first.z), (second.x, second.y, second.z))
