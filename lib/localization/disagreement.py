"""One camera's run of pictures that disagree with the pose, and how two pictures compare."""

import math
from dataclasses import dataclass, field
from statistics import fmean, median

from ..maths import wrap
from .observation import Residual
from .recovery_config import RecoveryConfig

CLAIM_SECONDS = 0.2  # for which a refused picture outweighs rough ones that are accepted
# Misplaced tags can steadily show a heading this far out, while their bearing stays right.
MISPLACED_HEADING = math.radians(8)
FLIPS = 0.4  # the ambiguity at which two tags on one face may be solved as their mirror image
SAME_TURN = math.radians(0.7)


@dataclass
class Disagreement:
    positions: list[Residual] = field(default_factory=list)  # the first, and the latest few
    headings: list[Residual] = field(default_factory=list)
    agreed: Residual | None = None
    heading_agreed_at: float = -math.inf

    def add_position(self, residual: Residual, config: RecoveryConfig) -> None:
        run = self.positions
        if residual.accepted:
            self.agreed = residual
            # A picture too rough to show the error that others claim says nothing against them.
            if run and _contradicts(residual, run[-1]):
                run.clear()
            return
        if run and not (alike(run[-1], residual, config) or _same_turn(run[-1], residual)):
            run.clear()
        run.append(residual)
        del run[1:-10]

    def add_heading(self, residual: Residual, error: float, alarm: float, moved: bool) -> None:
        """`moved`: the pose has just jumped, so a picture may fit it from the wrong side."""
        m = residual.measurement
        if abs(error) < max(alarm, m.heading_sigma / 3):
            self.headings.clear()
            self.heading_agreed_at = m.time
            return
        if residual.accepted and m.mount:
            flips = m.tag_count < 3 and m.ambiguity > FLIPS
            if flips or not moved or abs(error) < MISPLACED_HEADING:
                self.headings.clear()
                return
        if self.headings:
            last = self.headings[-1]
            change = abs(wrap(error - (last.heading_error or 0.0)))
            if change > alarm + m.heading_sigma or m.time - last.measurement.time > 1.0:
                self.headings.clear()
        self.headings.append(residual)
        del self.headings[1:-20]

    def turn(self) -> float | None:
        """The one turn of the camera on its mount that would explain its latest refused rays."""
        latest = self.positions[-4:]
        if len(latest) < 3 or not all(_same_turn(each, latest[-1]) for each in latest):
            return None
        return median(each.turn or 0.0 for each in latest)

    def headings_show(self, turn: float) -> bool:
        """Whether the tags' own heading has changed by that turn too, as no shove would make it."""
        errors = [r.heading_error for r in self.positions if r.heading_error is not None]
        return len(errors) > 2 and abs(fmean(wrap(e - turn) for e in errors)) < abs(turn) / 2

    def began_with(self, turn: float, seconds: float) -> bool:
        """Whether the whole turn came at once, within `seconds` of a picture that agreed."""
        first = self.positions[0]
        return (
            self.agreed is not None
            and first.measurement.time - self.agreed.measurement.time < seconds
            and abs((first.turn or 0.0) - turn) < abs(turn) / 4
        )


def alike(a: Residual, b: Residual, config: RecoveryConfig) -> bool:
    """Whether two refused pictures put the robot in about the same place."""
    apart = abs(a.measurement.time - b.measurement.time)
    noise = 3 * math.hypot(_sigmas(a)[0], _sigmas(b)[0])
    return (
        apart < 1.0
        and a.dx * b.dx + a.dy * b.dy > 0
        and math.hypot(a.dx - b.dx, a.dy - b.dy)
        < noise + config.shove_speed * min(apart, 0.1) + 0.05 * math.hypot(b.dx, b.dy)
    )


def denies(agreed: Residual | None, claim: Residual, config: RecoveryConfig) -> bool:
    """Whether a picture that agreed with the pose would have shown the claimed error."""
    if agreed is None:
        return False
    m = agreed.measurement
    earlier = claim.measurement.time - m.time
    if earlier > config.witness_seconds:
        return False
    tags = m.ray or m
    sight = math.atan2(tags.tags_y - m.y, tags.tags_x - m.x)
    dx, dy = claim.dx - agreed.dx, claim.dy - agreed.dy
    along = dx * math.cos(sight) + dy * math.sin(sight)
    across = dy * math.cos(sight) - dx * math.sin(sight)
    slack = 0.03 + config.shove_speed * abs(earlier) / 2
    along_sigma, across_sigma = _sigmas(agreed)
    return math.hypot(along / (3 * along_sigma + slack), across / (3 * across_sigma + slack)) > 1


def _sigmas(residual: Residual) -> tuple[float, float]:
    used = residual.measurement.ray or residual.measurement
    return used.along_sigma, used.across_sigma


def _same_turn(a: Residual, b: Residual) -> bool:
    return (
        a.turn is not None
        and b.turn is not None
        and abs(a.measurement.time - b.measurement.time) < 1.0
        and abs(wrap(a.turn - b.turn)) < SAME_TURN + abs(b.turn) / 10
    )


def _contradicts(accepted: Residual, claim: Residual) -> bool:
    """Whether an accepted picture is nearer to the pose than to where a refused one put it."""
    if accepted.measurement.time - claim.measurement.time > CLAIM_SECONDS:
        return True
    apart = math.hypot(claim.dx - accepted.dx, claim.dy - accepted.dy)
    return apart > math.hypot(accepted.dx, accepted.dy)
