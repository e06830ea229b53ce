"""What `robotpy deploy` runs first. These hold for any team's constants, Tuner file and autos."""

import tomllib
from pathlib import Path

import pytest
import wpilib

from config.checks import check_constants
from config.load import load_robot
from hardware.gamepad import Button
from hardware.rev_settings import MISSING_PACKAGE
from lib.game import Alliance
from sim.phoenix.live import run_on_phoenix


def every_mode(live):
    """Away from the field an exception is never contained, so any ends this scenario."""
    autos, modes = live.container.autos, []

    def enter(mode, seconds):
        live.set_mode(mode)
        yield from live.wait(seconds)
        station = wpilib.DriverStation
        flags = station.isDisabled, station.isAutonomous, station.isTest, station.isTeleop
        modes.append(next(flag.__name__ for flag in flags if flag()))

    for name in autos.library.names:
        autos.library.get(name)
        yield
    for alliance in Alliance:
        live.set_alliance(alliance)
        yield from enter("disabled", 1.0)
        yield from enter("auto", 1.0)
    live.driver.sticks(0.4, 0.2, 0.3)
    yield from enter("teleop", 0.3)
    for button in list(Button)[:16]:
        for pad in (live.driver, live.operator):
            pad.hold(button)
            yield from live.wait(0.08)
            pad.release(button)
    yield from enter("test", 0.2)
    live.driver.hold(Button.START)
    yield from live.wait(0.5)
    yield from enter("disabled", 0.3)
    alerts = live.network.getEntry("/SmartDashboard/Alerts/errors").getStringArray([])
    return {"modes": modes, "errors": alerts}


@pytest.fixture(scope="module")
def found():
    return run_on_phoenix(every_mode)


def test_the_constants_are_possible():
    check_constants(load_robot())


def test_the_roborio_gets_revs_library_if_the_robot_has_a_spark():
    text = (Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8-sig")
    required = tomllib.loads(text)["tool"]["robotpy"]["requires"]
    assert not load_robot().sparks or "robotpy-rev" in " ".join(required), MISSING_PACKAGE


def test_the_program_starts_on_phoenix_and_survives_every_mode_and_button(found):
    assert set(found["modes"]) == {"isDisabled", "isAutonomous", "isTeleop", "isTest"}


def test_every_auto_loads(found):
    assert [
        text for text in found["errors"] if text.startswith(("Auto ", "The default auto"))
    ] == []
