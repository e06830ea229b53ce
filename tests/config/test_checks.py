import dataclasses
import math

import pytest
from wpimath.units import radians, seconds

from config.checks import check_constants
from config.load import load_robot
from hardware.tuner_constants import TunerConstants
from lib.camera import Camera
from lib.validation import ConstantsError, field_problems, unit_problems
from sim.match import Match
from tests.robots import changed

GOOD = load_robot()
CAMERA = GOOD.vision.cameras[0]


def refusal(config):
    with pytest.raises(ConstantsError) as refused:
        check_constants(config)
    assert "\n" not in str(refused.value)
    return str(refused.value)


def numbers(value, prefix=""):
    for field in dataclasses.fields(value):
        item = getattr(value, field.name)
        if dataclasses.is_dataclass(item):
            yield from numbers(item, f"{prefix}{field.name}.")
        elif type(item) in (int, float):
            yield prefix + field.name


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("launcher.motor.can_id", GOOD.turret.motor.can_id, "turret.motor.can_id and launcher"),
        ("intake.motor.can_id", 63, "at most 62"),
        ("intake.motor.can_id", 4.0, "int"),
        ("turret.min_angle", 4.0, "is above turret.max_angle"),
        ("turret.max_angle", 220, "math.radians(220)"),
        ("turret.pivot", (0.1, 0.2, 0.3), "2 values"),
        ("turret.motor.ratio", 0, "above 0"),
        ("turret.motor.kp", -1, "negative"),
        ("turret.motor.inverted", "False", "bool"),
        ("hood.max_angle", 52, "math.radians(52)"),
        ("hood.tolerance", 1, "at most"),
        ("hood.rest_angle", GOOD.hood.min_angle + 0.1, "above hood.min_angle"),
        ("hood.motor.fxs_motor", "Minion", "MotorArrangementValue"),
        ("shot.table", GOOD.shot.table[::-1], "row 2"),
        ("shot.table", (), "no rows"),
        ("shot.table", ((1.0, 40.0, 20.0, 1.0),), "ShotRow"),
        ("shot.table", (GOOD.shot.table[0]._replace(rps=3000),), "launcher.max_rps"),
        ("shot.feed_delay", -0.1, "negative"),
        ("vision.cameras", (CAMERA, CAMERA), "used twice"),
        ("vision.cameras", CAMERA, "comma"),
        ("vision.cameras", (Camera("limelight", 0.3, 0, 0.3, pitch=-20),), "math.radians(-20)"),
        ("vision.cameras", (Camera("limelight", 12, 0, 10),), "metres"),
        ("vision.cameras", (Camera("front/left", 0.3, 0, 0.3),), "hostname"),
        ("vision.tuning.filter.process_noise_xy", -1.0, "negative"),
        ("gimbal.pan_sign", 0, "1 or -1"),
        ("gimbal.tilt_sign", 2, "1 or -1"),
        ("gimbal.pan_limit", 0.0, "above 0"),
        ("gimbal.pan_limit", 3.2, "at most 3.142"),
        ("period", 20, "at most 0.1"),
        ("layout", "k2026RebuiltWelded", "AprilTagField"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_an_impossible_constant_is_refused_by_name(path, value, words):
    message = refusal(changed(GOOD, path, value))
    assert path in message and words in message


def test_no_number_anywhere_may_be_nan_or_text():
    paths = list(numbers(GOOD))
    assert len(paths) > 150
    for i, path in enumerate(paths):
        assert path in refusal(changed(GOOD, path, (math.nan, "1", math.inf, [])[i % 4]))


def test_a_can_id_clashes_only_on_the_same_bus_and_kind_of_device():
    module = TunerConstants.front_left
    config = changed(GOOD, "intake.motor.can_id", module.drive_motor_id)
    check_constants(changed(config, "can_bus", "another"))
    same_bus = changed(GOOD, "can_bus", TunerConstants.canbus.name)
    check_constants(changed(same_bus, "intake.motor.can_id", module.encoder_id))
    message = refusal(changed(same_bus, "intake.motor.can_id", module.drive_motor_id))
    assert "intake.motor.can_id and Tuner's front left drive motor share CAN id" in message


def test_tuners_own_numbers_are_checked(monkeypatch):
    monkeypatch.setattr(
        TunerConstants.back_left, "encoder_id", TunerConstants.back_right.encoder_id
    )
    monkeypatch.setattr(TunerConstants.front_right, "wheel_radius", 2)
    message = refusal(GOOD)
    assert "back left encoder and Tuner's back right encoder" in message
    assert "front right wheel_radius" in message


@dataclasses.dataclass
class ClimberConfig:
    reach: radians = 90
    delay: seconds = -1
    min_height: float = 2
    max_height: float = 1


def test_a_teams_new_section_is_checked_with_no_more_code():
    found = " ".join([*field_problems(ClimberConfig()), *unit_problems(ClimberConfig(), ())])
    assert all(name in found for name in ("math.radians(90)", "delay", "min_height"))


def test_the_robot_does_not_start_on_them():
    with pytest.raises(ConstantsError, match=r"hood\.motor\.ratio"):
        Match(changed(GOOD, "hood.motor.ratio", 0))
