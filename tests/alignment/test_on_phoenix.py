"""The same gains on Phoenix's own swerve, which obeys differently from the lockstep one."""

import math

from lib.game import Alliance, Structure
from sim.phoenix.live import run_on_phoenix
from tools.bench.align.rig import ALIGN_BUTTONS, TOLERANCE, Start, true_error

TOUR = {Structure.TOWER: 31, Structure.OUTPOST: 29, Structure.TRENCH: 28, Structure.HUB: 26}


def tour(live):
    live.set_alliance(Alliance.BLUE)
    live.set_mode("disabled")
    yield from live.wait(2.0)
    live.set_mode("teleop")
    yield from live.wait(0.2)
    body, found = live.world.chassis, {}
    for structure, tag in TOUR.items():
        start, began = Start(structure, (body.x, body.y, body.heading), tag), live.world.time
        move = live.container.moves[structure]
        live.driver.hold(ALIGN_BUTTONS[structure])
        yield from live.wait(9, until=lambda move=move: move.outcome)
        found[structure.value] = (
            move.outcome.value,
            live.world.time - began,
            *true_error(live, start),
        )
    return found, body.collisions


def test_it_aligns_to_each_structure_in_turn():
    found, collisions = run_on_phoenix(tour)
    assert not collisions
    for outcome, _, gap, turn in found.values():
        assert outcome == "aligned" and gap < TOLERANCE[0] and turn < math.radians(2), found
