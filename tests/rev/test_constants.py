"""A SPARK's entry is checked like any other, and only a robot that has one needs REV's library."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from config import Follower, SparkFlex, SparkMax, Talon, ThroughBore
from config.checks import check_constants
from config.load import load_robot
from hardware.rev_settings import PACKAGE, check_rev_is_installed
from lib.validation import ConstantsError
from tests.robots import changed
from tools import cli

PROJECT = Path(__file__).resolve().parents[2]
REV = load_robot("rev")


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("hood.motor.kind", "Kraken", "must be one of 'NEO', 'NEO 550', 'Vortex'"),
        ("hood.motor.bus", "canivore", "only on the roboRIO's own bus"),
        ("hood.motor.stator_limit", 60, "burn out a NEO 550"),
        ("hood.motor.can_id", 0, "hood.motor.can_id must be above 0"),
        ("hood.motor.can_id", 46, r"share CAN id 46 \(SPARK"),
        ("launcher.motor.followers", (Follower(0),), "above 0"),
        ("launcher.motor.ratio", 4, "cannot reach"),
        ("turret.zero.second.channel", None, "share the data port"),
        ("turret.zero.second.channel", 26, "0 to 25"),
        ("turret.zero.second.version", 3, "version"),
        ("turret.zero", ThroughBore(reading=0.1), "TwoEncoders"),
        ("intake.deploy.zero", ThroughBore(reading=0.1, channel=2), "share DIO channel 2"),
        ("intake.deploy.motor", Talon(48, 40, kp=60), "needs the DIO `channel`"),
    ],
)
def test_what_cannot_work_is_refused_by_name(path, value, words):
    with pytest.raises(ConstantsError, match=words):
        check_constants(changed(REV, path, value))


def test_a_spark_stays_on_the_roborio_and_may_have_a_talons_id():
    config = changed(REV, "can_bus", "canivore")
    assert config.bus_of(config.hood.motor) == "rio"
    check_constants(changed(REV, "feeder.rollers.indexer.motor", Talon(43, ratio=3)))
    assert (SparkMax(1, 2).kind, SparkFlex(1, 2).kind) == ("NEO", "Vortex")


def test_without_the_library_one_line_says_what_to_add(monkeypatch, capfd):
    monkeypatch.setitem(sys.modules, "rev", None)
    check_rev_is_installed(load_robot("full"))
    assert cli.main(["sim", "--nogui", "--robot", "rev"]) == 2
    (line,) = capfd.readouterr().err.splitlines()
    assert PACKAGE in line and "pyproject.toml" in line


def test_lockstep_runs_a_rev_robot_without_the_library():
    program = (
        "import os, sys; sys.modules['rev'] = None\n"
        "from config.load import load_robot; from sim.match import Match\n"
        "match = Match(load_robot('rev')); match.run(0.3)\n"
        "os._exit(0 if match.container.turret.zeroed else 3)"
    )
    subprocess.run([sys.executable, "-c", program], cwd=PROJECT, check=True, timeout=120)


def test_the_version_that_is_asked_for_is_the_one_that_is_tested():
    settings = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))
    assert PACKAGE in settings["dependency-groups"]["dev"]
