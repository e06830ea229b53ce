import json
import tomllib
import zipfile
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from robotpy_installer import pyproject

from tests.deployment.conftest import LARGEST_UPLOAD, PROJECT, copy_upload, python, upload_list

SETTINGS = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))
ROBORIO_NUMPY = "2.3.5"


def test_the_deploy_settings_load_and_match_what_is_installed():
    met, messages = pyproject.load(PROJECT).are_local_requirements_met()
    assert met, messages


def test_each_component_is_one_that_robotpy_has():
    """The deploy tool itself passes a misspelt one in silence."""
    known = set(metadata.metadata("robotpy").get_all("Provides-Extra"))
    assert set(SETTINGS["tool"]["robotpy"]["components"]) <= known - {"all", "sim"}


def test_the_robot_gets_the_same_versions_as_the_laptop():
    robot = SETTINGS["tool"]["robotpy"]
    laptop = {each.name: each for each in map(Requirement, SETTINGS["project"]["dependencies"])}
    assert laptop["robotpy"].specifier == f"=={robot['robotpy_version']}"
    assert set(robot["components"]) <= laptop["robotpy"].extras
    for wanted in map(Requirement, robot["requires"]):
        if wanted.name == "numpy":
            assert ROBORIO_NUMPY in wanted.specifier and ROBORIO_NUMPY in laptop["numpy"].specifier
        else:
            assert wanted.specifier == laptop[wanted.name].specifier


def test_a_deploy_of_this_folder_uploads_nothing_large_and_no_logs():
    files = upload_list(PROJECT)
    assert Path("robot.py") in files
    assert [file for file in files if (PROJECT / file).stat().st_size > LARGEST_UPLOAD] == []
    data = [file for file in files if file.suffix != ".py"]  # tools/logs is source code
    assert [file for file in data if "logs" in file.parts or file.suffix == ".hoot"] == []


def test_the_upload_runs_on_the_real_robot_path_with_only_the_roborios_packages(tmp_path):
    done = python(copy_upload(tmp_path), "-O", Path(__file__).with_name("as_on_a_roborio.py"))
    assert json.loads(done.stdout.partition("SEEN")[2].splitlines()[0]) == {
        "optimized": True,
        "simulated": False,
        "modes": ["disabled", "auto", "teleop", "test", "disabled"],
        "served": [[5800, "deploy"]],
    }


def test_the_wheel_holds_the_whole_program_under_one_name(tmp_path):
    python(PROJECT, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path)
    site = tmp_path / "site-packages"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert {path.name.partition("-")[0] for path in site.iterdir()} == {"tagshot"}
    left_out = {file for file in upload_list(PROJECT) if not (site / "tagshot" / file).exists()}
    code = {file for file in left_out if file.suffix == ".py" or file.parts[0] == "deploy"}
    assert {file.parts[0] for file in code} <= {"tests", "docs", "run.py", "tagshot.py"}
    start = "import sys, tagshot; print(tagshot.__file__); sys.exit(tagshot.main())"
    shown = python(site, "-c", start, "match", "--help").stdout
    assert "__init__.py" in shown and "--alliance" in shown


def test_the_tools_refuse_impossible_constants_in_one_line(tmp_path):
    constants = copy_upload(tmp_path) / "constants.py"
    text = constants.read_text("utf-8")
    constants.write_text(text.replace("period = ", "period = -"), "utf-8")
    for command in (["match"], ["sim", "--nogui"]):
        complaint = python(tmp_path, "tagshot.py", *command, status=2).stderr
        assert complaint.startswith("tagshot: impossible constants: period")
        assert complaint.count("\n") == 1
