"""Robots for tests, as changes to the one in constants.py or to an example."""

import dataclasses

from config.load import load_robot


def robot_with(example=None, **entries):
    return dataclasses.replace(load_robot(example), **entries)


def gimbal_with(**values):
    return dataclasses.replace(load_robot().gimbal, **values)


def changed(config, path, value):
    """`path` is like "turret.motor.ratio" or "feeder.rollers.kicker.rps"."""
    name, _, rest = path.partition(".")
    if isinstance(config, dict):
        return config | {name: changed(config[name], rest, value) if rest else value}
    inner = changed(getattr(config, name), rest, value) if rest else value
    return dataclasses.replace(config, **{name: inner})
