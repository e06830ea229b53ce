"""Gives the turret the offset that its camera has found, and says which part is at fault."""

import math
from collections.abc import Sequence

from lib.camera import Camera
from lib.localization.turret import Cause, TurretEstimate
from runtime.alerts import WARNING, Notice
from runtime.state import RobotState
from subsystems.shooter.turret import Turret
from subsystems.vision.localization import Localization

WORTH_SAYING = math.radians(2.5)
NEWS = math.radians(1.5)  # a smaller change in the estimate leaves the alert's text alone
SETTLE, RESTART_NOTICE = 0.4, 20.0  # seconds of pictures after a new zero, and of its alert


class TurretCheck:
    def __init__(
        self,
        cameras: Sequence[Camera],
        turret: Turret,
        localization: Localization,
        state: RobotState,
    ) -> None:
        self._camera = next((each for each in cameras if each.on_turret), None)
        self._turret, self._localization, self._state = turret, localization, state
        turret.has_camera = self._camera is not None
        self._zeroings = turret.zeroings
        self._taken = self._said = TurretEstimate()
        self._clear_at, self._settled_at = math.inf, -math.inf
        self._notice = Notice(WARNING)

    def update(self, now: float) -> None:
        turret, localization, camera = self._turret, self._localization, self._camera
        if camera is None:
            return
        if turret.zeroings != self._zeroings:
            self._zeroings, self._said = turret.zeroings, TurretEstimate()
            self._notice.show("")
            self._settled_at = now + SETTLE
            localization.turret_zeroed(turret.offset, lost=not turret.angle_known)
        if not (turret.angle_known or localization.online(camera.name)):
            turret.angle_known = True  # its last angle is the best there is, until a camera returns
        if now > self._clear_at:
            self._clear_at = math.inf
            self._notice.show("")
        found = localization.turret_estimate
        turret.in_doubt = found.disputed
        if found is self._taken or not found.measured or now < self._settled_at:
            return
        if self._state.test and turret.is_measured:  # the pit check must see the turret as it is
            return
        self._taken = found
        if turret.angle_at(now) is not None:
            turret.take_measurement(found.offset - turret.offset, found.cause is Cause.TURRET)
            localization.turret_correction = found.offset + found.bend
            self._say(found, camera, now)

    def _say(self, found: TurretEstimate, camera: Camera, now: float) -> None:
        said = self._said
        is_same = (found.jumps, found.cause) == (said.jumps, said.cause)
        if is_same and found.restarted == said.restarted and abs(found.change - said.change) < NEWS:
            return
        if abs(found.change) > WORTH_SAYING + 2 * found.change_sigma:
            self._said = found
            self._notice.show(describe(found, camera))
            self._clear_at = now + RESTART_NOTICE if found.restarted else math.inf
        elif found.jumps == said.jumps and abs(found.change) < WORTH_SAYING - NEWS:
            self._said = found
            self._notice.show("")


def describe(found: TurretEstimate, camera: Camera) -> str:
    size = f"{abs(math.degrees(found.change)):.0f} deg {'left' if found.change > 0 else 'right'}"
    if found.restarted:
        return f"Turret was {size} of its count: corrected by camera"
    yaw = f"set its yaw in constants.py to {math.degrees(camera.yaw + found.bend):.1f} deg"
    if found.jumps:
        count = f" ({found.jumps} jumps since power-on)" if found.jumps > 1 else ""
        texts = {
            Cause.TURRET: f"Turret slipped {size}, and the aim allows for it: check its belt",
            Cause.CAMERA: f"Camera {camera.name} is knocked: it points {size}. Straighten it",
            Cause.UNSURE: f"Turret slipped {size}, or its camera moved; the tags cannot tell yet. "
            "Check the belt first",
        }
        return texts.get(found.cause, texts[Cause.UNSURE]) + count
    if found.cause is Cause.TURRET:
        return f"Turret was {size} of zero at power-on: corrected by camera. Line it up next time"
    if found.cause is Cause.CAMERA:
        return f"Camera {camera.name} points {size} of its stated yaw: straighten it, or {yaw}"
    return (
        f"Turret was {size} of zero at power-on, or its camera is askew; the tags cannot tell yet. "
        "The aim is partly corrected by camera. Line the turret up and power-cycle"
    )
