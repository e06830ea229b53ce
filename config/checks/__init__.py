"""Refuses impossible constants at start-up, before any device is built from them."""

import re
from collections.abc import Iterator
from itertools import chain

from config.checks.mechanisms import mechanism_problems
from config.checks.ranges import SIGNED, range_problems
from config.checks.shooter import shooter_problems, shot_table_problems
from config.checks.wiring import wiring_problems
from config.load import as_robot
from config.robot import RobotConfig
from lib.validation import ConstantsError, field_problems, unit_problems


def check_constants(config: RobotConfig, with_table: bool = True) -> None:
    """Raises ConstantsError. The tool that makes a new shot table does not check the old one."""
    config = as_robot(config)
    # The later checks do arithmetic, so each stage waits until the one before has passed.
    for problems in (
        field_problems(config),
        unit_problems(config, SIGNED),
        chain(range_problems(config), wiring_problems(config)),
        _problems(config, with_table),
    ):
        if found := "; ".join(problems):
            # A team's own mechanism is a variable of its own in constants.py.
            raise ConstantsError("impossible constants: " + re.sub(r"own\['(\w+)'\]", r"\1", found))


def _problems(config: RobotConfig, with_table: bool) -> Iterator[str]:
    yield from mechanism_problems(config)
    yield from shooter_problems(config)
    if with_table:
        yield from shot_table_problems(config)
