"""Whatever is typed for a value, the robot runs or the value is refused by name.

A seeded sample runs here. TAGSHOT_EVERY_VALUE=1 tries each value in each field, in ten minutes.
"""

import dataclasses
import math
import os
import random
import re

import pytest

from config.checks import check_constants
from config.load import example_names, load_robot
from hardware.gamepad import Button
from lib.validation import ConstantsError
from sim.match import Match

NUMBERS = (0, -1, 1e-12, 1e5, 1e300, math.nan, math.inf)
OTHERS = (None, "", "a b/é\n\0", True, (), [1], {}, object)
SAMPLE = 60


def fields(value, path=()):
    """The path to every value inside it, however deep."""
    inside = {}
    if dataclasses.is_dataclass(value):
        inside = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif isinstance(value, dict):
        inside = value
    elif isinstance(value, tuple):
        inside = dict(enumerate(value if hasattr(value, "_fields") else value[:2]))
    for key, item in inside.items():
        yield (*path, key), item
        yield from fields(item, (*path, key))


def with_value(value, path, new):
    if not path:
        return new
    key, rest = path[0], path[1:]
    if dataclasses.is_dataclass(value):
        return dataclasses.replace(value, **{key: with_value(getattr(value, key), rest, new)})
    if isinstance(value, dict):
        return value | {key: with_value(value[key], rest, new)}
    items = [with_value(item, rest, new) if i == key else item for i, item in enumerate(value)]
    return type(value)(*items) if hasattr(value, "_fields") else tuple(items)


def edits():
    seen = set()
    for name in (None, *example_names()):
        config = load_robot(name)
        for path, value in fields(config):
            if (path, type(getattr(config, path[0]))) not in seen:
                seen.add((path, type(getattr(config, path[0]))))
                numbers = NUMBERS if type(value) in (int, float) or value is None else NUMBERS[:1]
                if type(value) is int:
                    numbers += (100_000,)
                yield from ((config, path, new) for new in (*numbers, *OTHERS))


def is_refused(config, path):
    try:
        check_constants(config)
    except ConstantsError as error:
        text = str(error)
        # A mechanism's entry is named, or else the entry that no longer agrees with it.
        assert re.search(
            rf"{path[0] if path[0] != 'own' else 'own|climber'}|shot\.table|share CAN", text
        ), (path, text)
        assert "\n" not in text
        return True
    return False


def play_briefly(config):
    with Match(config, start=(2.4, 4.6, 0.0)) as match:
        match.run(0.3)
        match.set_mode("auto")
        match.run(0.2)
        match.set_mode("teleop")
        match.driver.sticks(0.3, 0.3, 0.3)
        for button in (Button.RIGHT_TRIGGER, Button.A, Button.LEFT_BUMPER, Button.UP, Button.START):
            match.driver.hold(button)
            match.run(0.12)


@pytest.fixture(scope="module")
def accepted():
    every = [(with_value(config, path, new), path, new) for config, path, new in edits()]
    assert len(every) > 4000
    if not os.environ.get("TAGSHOT_EVERY_VALUE"):
        every = random.Random(0).sample(every, 1200)
    return [each for each in every if not is_refused(each[0], each[1])]


def test_each_value_is_refused_by_name_or_runs(accepted):
    failures = []
    for config, path, new in accepted[: None if os.environ.get("TAGSHOT_EVERY_VALUE") else SAMPLE]:
        try:
            play_briefly(config)
        except Exception as error:
            failures.append(f"{'.'.join(map(str, path))} = {new!r}: {error!r}")
    assert len(accepted) > SAMPLE and not failures, "\n".join(failures)
