"""When our hub counts fuel. Times are seconds since teleop began."""

from .field import Alliance

TELEOP_LENGTH = 140.0
SHIFT_CHANGES = (10.0, 35.0, 60.0, 85.0, 110.0)
GRACE = 3.0  # fuel counts for this long after a hub turns off
COUNTING_DELAY = 2.0  # the slowest that teams report, from the rim to the hub's counter


def first_inactive(game_data: str) -> Alliance | None:
    """The alliance that the field's message names, or None if it is missing or junk."""
    return {"R": Alliance.RED, "B": Alliance.BLUE}.get(game_data.strip().upper())


def inactive_periods(ours: Alliance, first: Alliance | None) -> tuple[tuple[float, float], ...]:
    if first is None:
        return ()
    i = 0 if first is ours else 1
    return (SHIFT_CHANGES[i], SHIFT_CHANGES[i + 1]), (SHIFT_CHANGES[i + 2], SHIFT_CHANGES[i + 3])


def will_count(arrival: float, inactive: tuple[tuple[float, float], ...]) -> bool:
    """Whether a ball that crosses the rim at `arrival` counts, however long the hub takes."""
    return not any(start + GRACE - COUNTING_DELAY < arrival < end for start, end in inactive)
