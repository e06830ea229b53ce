"""Cameras that saw nothing although tags stood in view: covered, or behind other robots."""

import numpy as np

from tools.match_report.checks import pushes
from tools.match_report.finding import Finding, Severity, times
from tools.match_report.measures import LOOK_EVERY, Blind, blind_spells
from tools.match_report.played import Played
from tools.match_report.series import Span, inside

# Seconds of facing tags in vain. Something passes in front of any lens for half a second.
BRIEF, COVERED, COVERED_IN_TRAFFIC = 0.8, 1.5, 10.0
PASSING, TRAFFIC = 2.5, 4  # spells shorter than so many seconds, so many times, are other robots
DARK, DARK_IN_TRAFFIC, LONG_DARK = 1.5, 4.0, 8.0  # seconds in which no camera saw a tag
MOST_SPELLS = 3  # for one camera, beyond which they are reported together


def check(played: Played) -> list[Finding]:
    spells = {camera.name: blind_spells(played, camera) for camera in played.cameras}
    lengths = {name: [spell.seconds for spell in each] for name, each in spells.items()}
    passing = [name for name, each in lengths.items() for s in each if BRIEF <= s < PASSING]
    traffic = (len(passing) >= TRAFFIC and len(set(passing)) > 1) or pushes.is_defended(played)
    dark = _dark(played, spells, DARK_IN_TRAFFIC if traffic else DARK)
    found, hidden = [_all_covered(gap) for gap in dark], []
    for name, each in spells.items():
        # An alert says more about a camera that is offline or frozen.
        dead = [
            alert.span
            for alert in played.alerts
            if alert.text.startswith((f"Camera {name} is offline", f"Camera {name} is frozen"))
        ]
        own = []
        for spell in each:
            if not any(spell.span.overlaps(span) for span in dead):
                alone = LOOK_EVERY * (~inside(spell.in_vain, dark)).sum()
                if alone >= (COVERED_IN_TRAFFIC if traffic else COVERED):
                    own.append(spell)
                elif alone >= BRIEF:
                    hidden.append(spell)
        groups = [own] if len(own) > MOST_SPELLS else [[spell] for spell in own]
        found += [_covered(name, group, traffic) for group in groups]
    return found + ([_hidden(hidden)] if traffic and len(hidden) >= TRAFFIC else [])


def _dark(played: Played, spells: dict[str, list[Blind]], shortest: float) -> list[Span]:
    """When several cameras were blind at once, and none saw a tag."""
    seen = [camera.times[(camera.counts > 0) & (camera.times > 0)] for camera in played.cameras]
    edges = np.unique(np.concatenate([[0.0, played.end], *seen]))
    in_vain = [np.concatenate([[], *(s.in_vain for s in each)]) for each in spells.values()]
    dark = []
    for i in np.flatnonzero(np.diff(edges) > shortest) if len(spells) > 1 else ():
        gap = Span(float(edges[i]), float(edges[i + 1]))
        facing = sum(LOOK_EVERY * inside(each, [gap]).sum() >= BRIEF for each in in_vain)
        if facing > 1 or (facing and gap.seconds > LONG_DARK):
            dark.append(gap)
    return dark


def _hidden(spells: list[Blind]) -> Finding:
    starts = sorted(spell.in_vain[0] for spell in spells)
    return Finding(
        starts[0],
        "Other robots",
        "traffic",
        Severity.NOTE,
        f"Other robots hid the tags {len(spells)} times",
        f"One view after another was blocked for a few seconds, {times(starts)}.",
        "A higher mount sees over more robots.",
        max(spell.span.end for spell in spells),
        tuple(Span(spell.in_vain[0], spell.in_vain[-1]) for spell in spells),
    )


def _all_covered(gap: Span) -> Finding:
    return Finding(
        gap.start,
        "Cameras",
        "cover",
        Severity.MEND if gap.seconds > 10 else Severity.CHECK,
        f"No camera saw a tag for {gap.seconds:.0f} s",
        f"From {gap.start:.0f} to {gap.end:.0f} s tags stood in plain view, and the pose rested on "
        "the wheels alone.",
        "Look for covers left on the lenses, a wrong pipeline or exposure, and the cameras' "
        "shared power or switch.",
        gap.end,
    )


def _covered(name: str, spells: list[Blind], in_traffic: bool) -> Finding:
    missed = sum(spell.seconds for spell in spells)
    first, (start, end) = spells[0].in_vain[0], spells[0].span
    how = f"It saw no tag from {start:.0f} to {end:.0f} s"
    if len(spells) > 1:
        how = f"It went blind {times([spell.in_vain[0] for spell in spells])}"
    return Finding(
        first,
        f"Camera {name}",
        "cover",
        Severity.CHECK,
        f"Camera {name} was covered" + ", or a robot stood in front of it" * in_traffic,
        f"{how}, although tags stood in its view for {missed:.1f} s of that time.",
        "Look for a ball, a cable or a mechanism that can get in front of it, and clean its lens.",
        spells[-1].span.end,
        tuple(Span(spell.in_vain[0], spell.span.end) for spell in spells),
    )
