"""Names what is wrong with a camera, from what has lately become of its frames."""

import math
from collections import Counter, deque

from .frames import Reason
from .localizer import CameraRecord

JUNK = (Reason.MALFORMED, Reason.NOT_FINITE)
USED = (Reason.ACCEPTED, Reason.TWIN_USED)
# The other reasons are the robot's doing, or usual for a tag that is far away.
SUSPECT = (
    Reason.FUTURE,
    Reason.OLD,
    Reason.IMPOSSIBLE,
    Reason.NO_SOLUTION,
    Reason.OFF_FIELD,
    Reason.TOO_FAST,
    Reason.INCONSISTENT,
    Reason.WRONG_HEADING,
    Reason.OUTLIER,
)
MOUNT_ALARM = math.radians(2)
LEAN_ALARM = math.radians(3.5)  # two tags side by side can be 2 degrees out by themselves
FROZEN_REPEATS = 15
CHECKS_REMEMBERED = 2


class Health:
    """Call `diagnose` a few times a second."""

    def __init__(self, record: CameraRecord) -> None:
        self._record = record
        self._totals: deque[dict[Reason, int]] = deque([{}], maxlen=CHECKS_REMEMBERED)

    def diagnose(
        self,
        online: bool,
        sending: bool,
        rebooted: bool,
        mount_error: float,
        tilt: float | None = None,
    ) -> str:
        """The end of a sentence that begins with the camera's name, or nothing.

        `mount_error` and `tilt` are how far it has been knocked to the left, and out of level.
        With no `tilt`, that is judged from the poses that it solves.
        """
        record = self._record
        totals = dict(record.counts[0])
        for reason, count in record.counts[1].items():
            totals[reason] = totals.get(reason, 0) + count
        then = self._totals[0]
        recent = {reason: count - then.get(reason, 0) for reason, count in totals.items()}
        self._totals.append(totals)

        if sum(recent.get(reason, 0) for reason in JUNK) > 2:
            return "is sending junk"
        if sending and (not online or record.gates.repeats > FROZEN_REPEATS):
            return "is frozen: it repeats one picture"
        if not online:
            return "is offline: unplugged, hung or rebooting"
        if rebooted:
            return "rebooted, and was sent its settings again"
        if abs(mount_error) > MOUNT_ALARM:
            side = "left" if mount_error > 0 else "right"
            return f"is knocked: it points {abs(math.degrees(mount_error)):.0f} deg too far {side}"
        if tilt is None:
            tilt = record.gates.lean if record.gates.lean > LEAN_ALARM else 0.0
        if tilt > MOUNT_ALARM:
            return f"is knocked: it is tilted {math.degrees(tilt):.0f} deg on its mount"
        refused = Counter({reason: recent[reason] for reason in SUSPECT if reason in recent})
        if refused.total() > 20 + 4 * sum(recent.get(reason, 0) for reason in USED):
            return f"has most of its frames rejected: {refused.most_common(1)[0][0]}"
        return ""
