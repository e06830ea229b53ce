"""Tells the drivers, and the log, which calibration is in force."""

import json

from config.calibration.apply import Calibrated
from config.calibration.fingerprint import fingerprint
from config.robot import RobotConfig
from lib import practice_log
from runtime.alerts import INFO, WARNING, Notice
from runtime.dashboard import Dashboard
from runtime.state import RobotState


class CalibrationStatus:
    def __init__(
        self, typed: RobotConfig, calibrated: Calibrated, dashboard: Dashboard, state: RobotState
    ) -> None:
        self._dashboard, self._state = dashboard, state
        used = calibrated.used
        self._has_practice_map = bool(used and used.tags and not used.at_event)
        self._in_use, self._problem, self._map = Notice(INFO), Notice(WARNING), Notice(INFO)
        self._problem.show(calibrated.problem)
        if used:
            made = f" made {used.made}" if used.made else ""
            self._in_use.show(
                f"Using the calibration{made}"
                + (", with its map of the field" if used.tags else "")
            )
        setup = {
            "version": practice_log.VERSION,
            "constants": fingerprint(typed),
            "turret_zero_deg": used.turret.get("zero_deg", 0.0) if used else 0.0,
            "in_force": _in_force(calibrated.config) | {"mapped": bool(used and used.tags)},
        }
        dashboard.show(practice_log.SETUP, json.dumps(setup))

    def update(self, now: float) -> None:
        if self._state.on_field:
            self._dashboard.show(practice_log.AT_EVENT, True)
            if self._has_practice_map:
                self._map.show(
                    "The calibration's map was made away from a match: unless it is of this "
                    "field, delete `field` from deploy/calibration.json"
                )


def _in_force(config: RobotConfig) -> dict[str, object]:
    """What the robot starts from, for `tagshot report` to compare with what it learns."""
    return {
        "cameras": {
            c.name: [c.x, c.y, c.z, c.roll, c.pitch, c.yaw, c.on_turret, c.latency]
            for c in config.vision.cameras
        },
        "wheel_scale": config.vision.tuning.filter.initial_wheel_scale,
        "launcher_kv": config.launcher.motor.kv,
        "feed_delay": config.shot.feed_delay,
        "period": config.period,
    }
