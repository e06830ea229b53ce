"""A field that is not built as drawn."""

import numpy as np

from tools.match_report.finding import Finding, Severity
from tools.match_report.measures import tag_spacing
from tools.match_report.played import Played

# Metres: of a hub from its drawn place, and as the RMS error of the gap between two tags.
HUB_MOVED, TAGS_MOVED = 0.02, 0.009
LEAST_PAIRS = 4


def check(played: Played) -> list[Finding]:
    evidence = []
    for alliance in ("Blue", "Red"):
        offset = played.learned(f"/Vision/Learned/{alliance}HubOffset", 2)
        if offset is not None and (metres := np.hypot(*offset)) > HUB_MOVED:
            evidence.append(
                f"The {alliance.lower()} hub stands {metres * 100:.1f} cm out of place."
            )
    gaps = {} if played.setup.unknown_map else tag_spacing(played)
    if len(gaps) >= LEAST_PAIRS and np.sqrt(np.mean(np.square([*gaps.values()]))) > TAGS_MOVED:
        (first, second), error = max(gaps.items(), key=lambda item: abs(item[1]))
        evidence.append(
            f"Tags that stand side by side are misplaced: {first} and {second} are "
            f"{abs(error) * 100:.1f} cm too {'far apart' if error > 0 else 'close'}."
        )
    if not evidence:
        return []
    return [
        Finding(
            0.0,
            "Field",
            "field",
            Severity.NOTE,
            "The field is not quite as mapped",
            " ".join(evidence),
            "Check that `layout` names this field. Then map it with `tagshot calibrate`.",
        )
    ]
