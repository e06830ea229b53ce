import pytest

from config import Vision
from sim.match import Match
from tests.robots import robot_with

FACING_THE_HUB = (2.2, 4.6, 0.0)
BLIND = robot_with(vision=Vision(cameras=()), gimbal=None)  # far quicker to simulate
EXAMPLES = [None, "full", "no-turret", "servo-hood", "no-hood", "fixed-shooter"]


def blind_robot(example):
    return robot_with(example, vision=Vision(cameras=()), gimbal=None)


def in_the_pit(start=FACING_THE_HUB, **options):
    """Emptied of fuel, and enabled in test mode."""
    match = Match(start=start, **options)
    match.world.shooter.held = 0
    match.run(0.6)
    match.set_mode("test")
    match.run(0.1)
    return match


def press(match, name):
    match.network.getEntry(f"/Pit/Run/{name}").setBoolean(True)


def status(match):
    return match.network.getEntry("/Pit/Status").getString("")


def run_routine(match, name, timeout=60, each=lambda: None):
    """Presses its dashboard button, and returns the seconds that it took."""
    press(match, name)
    match.step()
    assert match.container.pit.running == name
    seconds = match.run_until(lambda: each() or not match.container.pit.running, timeout)
    assert seconds is not None, status(match)
    return seconds


def play(match, routine):
    """Runs one part of a routine by itself, which is quicker than the whole."""
    for _ in routine:
        match.step()


def failed(results):
    return {name: results.devices[name][1] for name in results.named("FAIL")}


def failures(match):
    run_routine(match, "Pit check")
    found = failed(match.container.pit.results)
    assert match.network.getEntry("/Pit/Passed").getBoolean(None) == (not found)
    return found


@pytest.fixture
def pit():
    with in_the_pit() as match:
        yield match


@pytest.fixture
def blind():
    with in_the_pit(config=BLIND) as match:
        yield match
