"""One thing that went wrong."""

from dataclasses import dataclass
from enum import IntEnum

from tools.match_report.series import Span


class Severity(IntEnum):
    """Worst first."""

    MEND = 0  # it cost shots, or will
    CHECK = 1  # the robot made up for it, at some cost or risk
    NOTE = 2  # small, or not the robot's doing

    @property
    def label(self) -> str:
        return ("Mend now", "Check", "Note")[self]


@dataclass(frozen=True)
class Finding:
    t: float  # seconds from the start of auto. A fault that was there from power-on has 0
    part: str
    kind: str  # a fixed name for this sort of fault
    severity: Severity
    title: str
    evidence: str
    mend: str
    until: float | None = None  # when it ended, if it was a passing one
    spells: tuple[Span, ...] = ()  # each time that it happened, if there were several

    @property
    def when(self) -> str:
        if self.until is not None and self.until - self.t >= 1.5:
            return f"{self.t:.0f} to {self.until:.0f} s"
        return f"at {self.t:.0f} s" if self.t else "from the start"

    @property
    def text(self) -> str:
        title = self.title if self.title.endswith("?") else f"{self.title}."
        return " ".join(filter(None, (title, self.evidence, self.mend)))


def side(angle: float) -> str:
    return "left" if angle > 0 else "right"


def times(moments: list[float], most: int = 6) -> str:
    """Such as "at 3, 40 and 71 s"."""
    seconds = list(dict.fromkeys(f"{round(each)}" for each in moments))
    shown = seconds[:most]
    if len(seconds) > most:
        return f"at {', '.join(shown)} s and later"
    return f"at {' and '.join(filter(None, (', '.join(shown[:-1]), shown[-1])))} s"
