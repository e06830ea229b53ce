import json
from pathlib import Path

import pytest

from config import (
    CANcoder,
    FixedHood,
    Follower,
    HomeOnStop,
    KnownStart,
    Roller,
    Switch,
    Talon,
    TwoEncoders,
)
from config.checks import check_constants
from config.load import EXAMPLES, example_names, load_robot
from lib.validation import ConstantsError
from sim.match import Match
from tests.robots import changed
from tools.cli import main
from tools.shots.builder import TableBuilder

CONSTANTS = (Path(__file__).parents[2] / "constants.py").read_text("utf-8")


def load(tmp_path, content):
    file = tmp_path / "our robot.py"
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    config = load_robot(file)
    check_constants(config)
    return config


@pytest.mark.parametrize("name", example_names())
def test_each_example_is_possible_and_has_the_table_that_the_tool_makes(name, capfd):
    config = load_robot(name.upper().replace("-", "_"))
    check_constants(config)
    assert config == load_robot(EXAMPLES / f"{name.replace('-', '_')}.py")
    if not isinstance(config.hood, FixedHood):
        return  # the search over hood angles takes seconds
    assert main(["shot-table", "--robot", name, "--json"]) == 0
    assert json.loads(capfd.readouterr().out)["table"] == [
        row._asdict() for row in config.shot.table
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_notepad_reads_like_a_clean_one(tmp_path, encoding):
    text = CONSTANTS.replace("# 3. The cameras", "# 20° caméras").replace("\n", "\r\n")
    assert load(tmp_path, text.encode(encoding)) == load_robot()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("period = 0.02", "period = 0.02 s", "our robot.py, line"),
        ("period = 0.02", "period = 1 / 0", "division by zero"),
        ("period = 0.02", "periodd = 0.04", "did you mean `period`"),
        ("turret = Turret(", "turet = Turret(", "write `turret = None`"),
        ("hood = Hood(", "hood = None\nold = Hood(", "`old` is not used"),
        ("    wheel_diameter=0.1016,", "", "wheel_diameter"),
        ("max_rps=90.0", "max_rpm=90.0", "max_rpm"),
        ("zero=HomeOnStop(", "zero=HomeOnSwitch(", "add HomeOnSwitch to the line"),
        ("gimbal = Gimbal(", "gimbal = None\nspare = Gimbal(", "`spare` is not used"),
    ],
)
def test_a_mistake_in_the_file_is_named_in_one_line(tmp_path, old, new, words):
    assert old in CONSTANTS
    with pytest.raises(ConstantsError) as refused:
        load(tmp_path, CONSTANTS.replace(old, new))
    assert words in str(refused.value) and "\n" not in str(refused.value)


def test_a_part_that_is_named_first_and_used_later_is_not_a_second_mechanism(tmp_path):
    text = CONSTANTS.replace("feeder = Roller(", "from config import Feeder\nkicker = Roller(")
    config = load(tmp_path, text + "feeder = Feeder(rollers={'kicker': kicker})\n")
    assert not config.own and "kicker" in config.mechanisms


def test_an_unknown_robot_lists_the_known_ones(capfd):
    assert main(["match", "--robot", "tank"]) == 2
    assert "fixed-shooter" in capfd.readouterr().err


FULL, SERVO = load_robot("full"), load_robot("servo-hood")


@pytest.mark.parametrize(
    ("config", "path", "value", "words"),
    [
        (FULL, "turret.max_angle", FULL.turret.min_angle, "write `turret = None`"),
        (FULL, "turret.motor.kp", 0, "turret.motor.kp must be above 0"),
        (FULL, "turret.zero", CANcoder(31, 0.0), "TwoEncoders"),
        (
            FULL,
            "turret.zero",
            TwoEncoders(CANcoder(31, 0, ratio=10), CANcoder(32, 0, ratio=5)),
            "tooth",
        ),
        (FULL, "turret.zero", KnownStart(at=5.0), "turret.zero.at"),
        (FULL, "turret", None, "on_turret"),
        (FULL, "hood", None, "FixedHood"),
        (FULL, "hood", FixedHood(0.4), "tagshot shot-table"),
        (FULL, "hood.zero", HomeOnStop(volts=1.5), "at or above max_angle"),
        (FULL, "hood.zero", HomeOnStop(volts=-9), "hood.zero.volts"),
        (FULL, "launcher.facing", 1.0, "no turret"),
        (FULL, "launcher.motor.ratio", 3, "launcher cannot reach"),
        (FULL, "launcher.motor.kv", 0, "launcher.motor.kv"),
        (
            FULL,
            "launcher.motor.followers",
            (Follower(41),),
            "share CAN id 41 (Talon on bus 'canivore')",
        ),
        (FULL, "launcher.motor.followers", (Follower(1),), "front left drive motor"),
        (FULL, "feeder.rollers", {}, "feeder.rollers is empty"),
        (FULL, "feeder.rollers.kicker.voltage", 6, "but not both"),
        (FULL, "feeder.rollers.intake", Roller(Talon(60, 1), 6), "no other mechanism"),
        (FULL, "feeder.beam_break", Switch(1), "share DIO channel 1"),
        (FULL, "intake.out", 3.0, "intake.out is outside"),
        (FULL, "intake.out", FULL.intake.stowed, "same place"),
        (FULL, "own.climber.max_length", 0.005, "climber.min_length to climber.max_length"),
        (SERVO, "hood.channels", (3, 3), "share PWM channel 3"),
        (SERVO, "hood.max_angle", 1.0, "hood.extended_angle"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_combination_that_cannot_work_is_refused_with_what_to_change(config, path, value, words):
    with pytest.raises(ConstantsError) as refused:
        check_constants(changed(config, path, value))
    assert words in str(refused.value)


def test_an_id_may_be_used_again_on_another_bus():
    config = changed(FULL, "own.climber.motor.can_id", FULL.turret.motor.can_id)
    check_constants(config)
    with pytest.raises(ConstantsError, match="can_id and climber"):
        check_constants(changed(config, "own.climber.motor.bus", "canivore"))


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("launcher.wheel_diameter", 0.0762, "does not suit launcher.wheel_diameter"),
        ("launcher.exit_offset", 0.2, "does not suit launcher.exit_offset"),
        ("launcher.motor.kv", 1.24, "kv is far from the 0.124"),
        ("launcher.motor.kv", 0.002, "kv is far from the 0.124"),
    ],
)
def test_a_value_that_would_score_nothing_raises_an_alert(path, value, words):
    with Match(changed(load_robot(), path, value)) as match:
        match.run(0.4)
        assert any(words in alert for alert in match.alerts())


def test_a_launcher_that_is_too_slow_for_the_old_table_gets_one_that_it_can_shoot():
    config = changed(load_robot("fixed-shooter"), "launcher.wheel_diameter", 0.127)
    config = changed(config, "launcher.motor.ratio", 2)
    check_constants(config, with_table=False)
    builder = TableBuilder(config)
    table = tuple(builder.table(builder.nominal))
    assert 40 < table[-1].rps < 48  # a Kraken turns 97 times a second
    check_constants(changed(config, "shot.table", table))


def test_a_roller_may_be_named_climber():
    with Match(changed(FULL, "own.climber", Roller(Talon(55, ratio=25), voltage=8))) as match:
        match.run(0.1)
        assert match.container.mechanisms["climber"].working
