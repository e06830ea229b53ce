"""Each module here looks for the faults of one part, with `check(played) -> list[Finding]`."""

from tools.match_report.checks import (
    alerts,
    cameras,
    covers,
    drive,
    field,
    mounts,
    power,
    pushes,
    shooter,
)
from tools.match_report.finding import Finding
from tools.match_report.played import Played

CHECKS = (mounts, shooter, power, covers, cameras, drive, field, pushes)


def find(played: Played) -> list[Finding]:
    """Worst first."""
    found = [finding for module in CHECKS for finding in module.check(played)]
    found += alerts.the_rest(played, found)
    return sorted(found, key=lambda finding: (finding.severity, finding.t))
