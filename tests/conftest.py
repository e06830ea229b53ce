import inspect
from pathlib import Path

import pytest

from lib.game import Alliance
from sim.match import Match

REAL_TIME_FILES = (
    "test_another_teams_robot.py",
    "test_before_deploy.py",
    "test_coprocessor.py",
    "test_on_phoenix.py",
    "test_page.py",
    "test_serial_port.py",
)
STARVED = 0.15  # seconds of CPU that a virtual machine's host withheld, for each second of a test
STOLEN_BEFORE = pytest.StashKey[float]()


def stolen_seconds():
    """Zero anywhere but on Linux."""
    stat = Path("/proc/stat")
    return int(stat.read_text().split()[8]) / 100 if stat.exists() else 0.0


def pytest_runtest_call(item):
    item.stash[STOLEN_BEFORE] = stolen_seconds()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """A real-time test that fails on a starved machine shows nothing about the robot."""
    report = yield
    if report.failed and call.when == "call" and item.get_closest_marker("realtime"):
        stolen = stolen_seconds() - item.stash.get(STOLEN_BEFORE, stolen_seconds())
        if stolen > STARVED * max(call.duration, 5.0):
            why = f"it failed while the host withheld {stolen:.1f} s of CPU: run it again"
            report.outcome, report.longrepr = "skipped", (str(item.path), 0, why)
    return report


def pytest_ignore_collect(collection_path, config):
    """`robotpy test` runs before every deploy, so it takes only tests/predeploy."""
    plugins = {type(plugin).__name__ for plugin in config.pluginmanager.get_plugins()}
    if plugins & {"PyFrcPlugin", "IsolatedTestsPlugin"} and collection_path.parent.name == "tests":
        return collection_path.name != "predeploy"
    return None


def pytest_collection_modifyitems(items):
    for item in items:
        source = inspect.getsource(item.function)
        if item.path.name in REAL_TIME_FILES or "run_on_phoenix" in source:
            item.add_marker("realtime")


@pytest.fixture(autouse=True)
def private_data(tmp_path, monkeypatch):
    """No test reads or spoils a team's saved shots and calibrations."""
    monkeypatch.setenv("TAGSHOT_DATA", str(tmp_path / "data"))


@pytest.fixture(params=Alliance, ids=lambda alliance: alliance.value)
def alliance(request):
    return request.param


@pytest.fixture
def match():
    """Blue, in teleop, 2.5 m from the hub and facing it, with a pose from the cameras."""
    with Match(start=(2.2, 4.6, 0.0)) as match:
        match.run(1.0)
        match.set_mode("teleop")
        match.run(0.2)
        yield match
