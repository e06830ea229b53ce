"""Runs a team's robotcontainer.py of release 0.1 under the present robot.py."""

from typing import Any

from hardware.inputs import StationInputs
from robotcore import RobotCore
from runtime.reader import read_station


def build(kind: Any, config: Any, devices: Any) -> Any:
    """It takes no calibration. Unless it builds on RobotCore, it must be told of each new mode."""
    container = kind(config, devices)
    if not isinstance(container, RobotCore):
        run_loop, last_mode = container.loop, ""

        def loop() -> None:
            nonlocal last_mode
            if (mode := read_station(0.0, StationInputs()).mode) != last_mode:
                last_mode = mode
                container.change_mode(mode)
            run_loop()

        container.loop = loop
    return container
