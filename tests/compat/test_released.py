"""What was written against release 0.1 still works. The release's own files come from git."""

import json
import subprocess

import pytest

from config.load import load_robot
from tests.deployment.conftest import PROJECT, copy_upload, python
from tests.mechanisms.conftest import switched_on, volley

RELEASE = "40ab845"
EDITS = {
    "can_id=41, ratio=30": "can_id=21, ratio=36",
    "kp=130, kd=0.5, ks=0.15, kv=3.71": "kp=156, kd=0.6, ks=0.15, kv=4.45",
    "(-0.12, 0.10)": "(0.05, -0.15)",
    "period: seconds = 0.02": "period: seconds = 0.04",
    "| None = GimbalConfig()": "| None = None\n    lights_port: int = 9",
    'Camera("limelight-b"': 'Camera("limelight-front"',
}


def released(path):
    try:
        return subprocess.check_output(["git", "show", f"{RELEASE}:{path}"], cwd=PROJECT, text=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"this copy has no git history of {RELEASE}")


def edited_constants():
    text = released("constants.py")
    for old, new in EDITS.items():
        assert old in text
        text = text.replace(old, new)
    return text


def test_the_released_constants_describe_the_robot_that_ships(tmp_path):
    (tmp_path / "old.py").write_text(released("constants.py"))
    assert load_robot(tmp_path / "old.py") == load_robot()


def test_a_teams_edits_to_them_are_in_force(tmp_path):
    (tmp_path / "old.py").write_text(edited_constants())
    config = load_robot(tmp_path / "old.py")
    assert (config.turret.motor.ratio, config.muzzle, config.period) == (36, (0.05, -0.15), 0.04)
    with switched_on(config) as match:
        assert sum(volley(match)) >= 7 and match.container.gimbal is None
        assert match.container.config.lights_port == 9


PROGRAM = """
import json, os
from constants import RobotConfig
from hardware.gamepad import Button
from sim.match import Match
from sim.chassis import Shove
with Match(RobotConfig()) as match:
    match.run(1.5)
    match.set_mode("auto")
    match.run(5)
    parts, found = match.container.parts, [sum(s.scored for s in match.world.referee.shots)]
    match.set_mode("teleop")
    match.run(0.1)
    match.tap(match.driver, Button.START)
    match.run(3)
    found += [match.network.getEntry("/Align/Status").getString(""), parts.drivetrain.pose.trusted]
    found += [parts.turret.config.pivot, parts.feeder.config.voltage, match.alerts()]
open("found.json", "w").write(json.dumps(found))
os._exit(0)
"""


@pytest.mark.parametrize(
    "kept", [(), ("robotcontainer.py",), ("robotcontainer.py", "robot.py")], ids=str
)
def test_a_released_program_runs_on_a_teams_released_files(tmp_path, kept):
    project = copy_upload(tmp_path / "project")
    (project / "constants.py").write_text(edited_constants())
    for name in kept:
        (project / name).write_text(released(name))
    python(project, "-c", PROGRAM)
    scored, *rest = json.loads((project / "found.json").read_text())
    assert scored >= 7 and rest == ["hub: aligned", True, [0.05, -0.15], 8, []]


def test_the_released_classes_default_to_the_teams_own_values():
    from constants import AutoConfig, RobotConfig, TurretConfig, VisionConfig

    config = RobotConfig(0.04, vision=VisionConfig(use_kalman_filter=False))
    assert config.period == 0.04 and config.vision.cameras == load_robot().vision.cameras
    assert TurretConfig().pivot == config.turret.pivot and AutoConfig.default == "Preload"


def test_a_star_import_gives_the_released_names_too():
    names = {}
    exec("from constants import *", names)
    assert names["RobotConfig"]().turret.pivot == names["turret"].pivot


def test_nothing_in_the_project_uses_a_name_that_has_moved():
    script = """
import importlib, pathlib, sys, compat
asked, look_up = [], compat._look_up
compat._look_up = lambda module, name: (found := look_up(module, name), asked.append(name))[0]
folders = ("commands", "config", "hardware", "lib", "runtime", "sim", "subsystems", "tools")
names = [".".join(f.with_suffix("").parts) for d in folders for f in pathlib.Path(d).rglob("*.py")]
for name in ("robot", *names):
    importlib.import_module(name.removesuffix(".__init__"))
real = {name.removesuffix(".__init__") for name in names} | {"constants"}
print("USED", asked, sorted(compat.MOVED.keys() & sys.modules.keys() - real))
"""
    assert "USED [] []" in python(PROJECT, "-c", script).stdout
