"""The only proof of the code that ships: real Phoenix configs and devices, in real time."""

import math

from hardware.gamepad import Button
from lib.field import Alliance
from tests.phoenix.runner import run_on_phoenix


def auto_then_drive(live, colour):
    alliance, world = Alliance(colour), live.world
    live.set_alliance(alliance)
    live.set_mode("disabled")
    yield from live.wait(4.5)
    live.set_mode("auto")
    yield from live.wait(12, until=lambda: len(world.referee.shots) == 8 and not world.in_flight)
    found = {
        "scored": sum(shot.scored for shot in world.referee.shots),
        "fouls": world.referee.fouls,
    }
    live.set_mode("disabled")
    yield from live.wait(0.3)
    live.place(*world.field.from_blue(alliance, 2.0, 5.2), 0.7)
    yield from live.wait(2.0)
    live.set_mode("teleop")
    for name, sticks in (("forward", (0.6, 0, 0)), ("left", (0, 0.6, 0)), ("turn", (0, 0, 0.6))):
        body = world.chassis
        before = body.x, body.y, body.heading
        live.driver.sticks(*sticks)
        yield from live.wait(0.6)
        live.driver.sticks()
        yield from live.wait(0.5)
        found[name] = body.x - before[0], body.y - before[1], body.heading - before[2]
    return found | {"hard_stops": world.hard_stop_hits}


def test_the_auto_scores_and_the_gamepad_drives_the_right_way(alliance):
    found = run_on_phoenix(auto_then_drive, alliance.value)
    assert found["scored"] >= 7
    assert found["fouls"] == found["hard_stops"] == 0
    away = 1 if alliance is Alliance.BLUE else -1
    x, y, turn = found["forward"]
    assert x * away > 0.5 and abs(y) < 0.15 and abs(turn) < 0.15
    x, y, turn = found["left"]
    assert y * away > 0.5 and abs(x) < 0.15 and abs(turn) < 0.15
    x, y, turn = found["turn"]
    assert turn > 0.5 and math.hypot(x, y) < 0.15
