"""Plants the usual mistakes in a robot's constants, and marks what the first power-on makes of
them.

For a sweep over every example: `python -m tests.pit.blunders [ROUNDS]`.
"""

import math
import os
import random
import sys
import tempfile
from collections import Counter
from typing import NamedTuple

from config import HomeOnSwitch, Hood, KnownStart, ServoHood, Slide, TwoEncoders
from config.checks import check_constants
from config.load import load_robot
from config.mechanisms import Positioned
from config.zeroing import encoders_of
from lib.validation import ConstantsError
from tests.pit.conftest import EXAMPLES
from tests.pit.student import Student, misdescribed, value_at, with_value


def possible_blunders(true, rng):
    """Each is a line of constants.py and a wrong value for it. Two swapped cameras are two
    lines."""

    def flipped(line):
        return {line: not value_at(true, line)}

    def scaled(line, *factors):
        return {line: value_at(true, line) * rng.choice(factors)}

    def shifted(line, least, most, signs=(-1, 1), base=None):
        base = value_at(true, line) if base is None else base
        return {line: base + rng.choice(signs) * rng.uniform(least, most)}

    for _, place, entry in true.entries:
        yield flipped(f"{place}.motor.inverted")
        yield scaled(f"{place}.motor.ratio", 0.2, 0.5, 0.8, 1.2, 1.5, 3)
        for i in range(len(entry.motor.followers)):
            yield flipped(f"{place}.motor.followers[{i}].opposed")
        if not isinstance(entry, Positioned):
            continue
        kind, size = ("length", 0.3) if isinstance(entry, Slide) else ("angle", 1.0)
        far = size * (0.35 if place == "turret" else 0.15)
        yield shifted(f"{place}.max_{kind}", far, 2 * far, (1,))
        yield shifted(f"{place}.min_{kind}", far, 2 * far, (-1,))
        if isinstance(entry, Hood):
            yield shifted("hood.rest_angle", 0.06, 0.12, (-1,))
        elif not encoders_of(entry.zero):
            signs = (-1, 1) if isinstance(entry.zero, KnownStart | HomeOnSwitch) else (-1,)
            yield shifted(f"{place}.zero.at", 0.1 * size, 0.3 * size, signs, entry.origin)
        if isinstance(entry.zero, HomeOnSwitch):
            yield flipped(f"{place}.zero.switch.active_low")
        ends = (".first", ".second") if isinstance(entry.zero, TwoEncoders) else ("",)
        for name in (f"{place}.zero{end}" for end in ends if encoders_of(entry.zero)):
            yield flipped(f"{name}.inverted")
            yield shifted(f"{name}.reading", 0.05, 0.45)
            yield scaled(f"{name}.ratio", 0.8, 0.92)
    if isinstance(true.hood, ServoHood):
        yield shifted("hood.extended_angle", 0.06, 0.15, (1,))
        low, high = true.hood.retracted_angle, true.hood.extended_angle
        yield {"hood.retracted_angle": high, "hood.extended_angle": low}
    if true.full_feeder.beam_break:
        yield flipped("feeder.beam_break.active_low")
    cameras = true.vision.cameras
    if len(cameras) > 1 and rng.random() < 0.5:
        a, b = rng.sample(range(len(cameras)), 2)
        yield {f"vision.cameras[{i}].name": cameras[j].name for i, j in ((a, b), (b, a))}
        return
    for i, camera in enumerate(cameras):
        line = f"vision.cameras[{i}]"
        for field in ("x", "y", "pitch", "yaw"):
            if 0.05 < abs(getattr(camera, field)) < 3:
                yield scaled(f"{line}.{field}", -1)
        yield scaled(f"{line}.z", 1 / 0.0254, 1 / 0.3048)  # inches, or feet
        yield shifted(f"{line}.yaw", 0.1, 0.5)
        yield {f"{line}.roll": math.pi}


def plant(true, rng, share):
    """The robot with about this share of the blunders, the lines that are wrong, and how many
    more were left out because the robot refuses to start with them."""
    typed, wrong, refused = true, set(), 0
    for blunder in possible_blunders(true, rng):
        if rng.random() >= share or wrong & set(blunder):
            continue
        candidate = typed
        for line, value in blunder.items():
            candidate = with_value(candidate, line, value)
        try:
            check_constants(candidate)
        except ConstantsError:
            refused += 1
        else:
            typed, wrong = candidate, wrong | set(blunder)
    return typed, wrong, refused


def is_mended(true, line, value):
    """Whether the guide's value is as near to the truth as a person's measuring allows."""
    right, field = value_at(true, line), line.rpartition(".")[2]
    if isinstance(right, bool | str) or value is None:
        return value == right
    if field == "ratio":
        return abs(value / right - 1) < 0.04
    if field == "reading":
        ratio = value_at(true, line.replace(".reading", ".ratio"))
        return abs(math.remainder(value - right, 1)) / ratio < 1.5 / 360
    if "cameras" in line:
        return abs(math.remainder(value - right, math.tau)) < (0.03 if len(field) == 1 else 0.04)
    if field.startswith(("min_", "max_")):  # anywhere just inside its stop will do
        return abs(value - right) < (0.016 if field.endswith("length") else 0.07)
    is_slide = isinstance(value_at(true, line.partition(".zero")[0]), Slide)
    return abs(value - (right or 0.0)) < (0.004 if is_slide else 0.03)


class Marks(NamedTuple):
    found: set
    badly_mended: dict  # named, but with a value that is not right
    missed: set
    invented: dict


def mark(true, wrong, changes):
    named = {line: changes[line] for line in wrong & set(changes)}
    found = {line for line, value in named.items() if is_mended(true, line, value)}
    return Marks(
        found,
        {line: value for line, value in named.items() if line not in found},
        wrong - set(changes),
        {line: value for line, value in changes.items() if line not in wrong},
    )


def sweep(rounds):
    """The last round of each example is of a sound robot."""
    total = Counter()
    for seed, (example, share) in enumerate(
        ((e, s) for s in (*[0.4] * rounds, 0.0) for e in EXAMPLES), 100
    ):
        true = load_robot(example)
        typed, wrong, refused = plant(true, random.Random(seed), share)
        with misdescribed(true, typed, seed=seed) as match:
            student = Student(match, true, seed)
            marks = mark(true, wrong, student.follow())
            unsettled = student.findings("warnings")
        total.update({key: len(value) for key, value in marks._asdict().items()}, refused=refused)
        print(example, seed, len(marks.found), *marks[1:], unsettled, flush=True)
    print(dict(total), flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["TAGSHOT_DATA"]:
        sweep(int(sys.argv[1]) if sys.argv[1:] else 2)
