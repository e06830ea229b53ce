"""Runs the page's requests, and tells it how they are going. Idle without a coprocessor."""

import json
import math
from typing import Any

import commands2
import ntcore

from commands.gimbal.calibrate import CalibrateDistance, CalibrateFov, CalibrateNorth
from commands.gimbal.scan import PointGimbal, ScanTags
from commands.gimbal.track import TrackTag
from hardware.gimbal.link import STARTING
from lib.gimbal import topics
from lib.gimbal.calibration import Calibration
from lib.gimbal.checks import json_object, number, whole_number
from lib.gimbal.compass import from_clockwise
from lib.gimbal.requests import check_request
from subsystems.gimbal.gimbal import Activity, Gimbal
from subsystems.gimbal.state import describe

STATE_PERIOD = 0.1
MAX_REQUEST_AGE = 2.0  # NetworkTables repeats a client's last value after a reconnection
ENCODER = json.JSONEncoder(check_circular=False)  # quicker than json.dumps
UNINTERRUPTIBLE = commands2.InterruptionBehavior.kCancelIncoming


class GimbalControls(commands2.Command):
    """Needs no subsystem, and never ends. Schedule it, or call `update` once a loop."""

    def __init__(self, gimbal: Gimbal) -> None:
        super().__init__()
        self._gimbal = gimbal
        tables = ntcore.NetworkTableInstance.getDefault()
        self._state = tables.getStringTopic(topics.STATE).publish()
        self._answer: dict[str, Any] = {"id": None, "error": ""}
        self._next_state = -math.inf

    def runsWhenDisabled(self) -> bool:
        return True

    def execute(self) -> None:
        self.update(self._gimbal.now)

    def update(self, now: float) -> None:
        """Call once a loop, after the gimbal's own update."""
        gimbal = self._gimbal
        if not gimbal.camera.present:
            return
        requests, gimbal.requests = gimbal.requests, ()
        for request in requests:
            self._answer_request(request, now)
        if now >= self._next_state:
            self._next_state = now + STATE_PERIOD - 0.005
            self._state.set(ENCODER.encode(describe(gimbal) | {"answer": self._answer}))

    def close(self) -> None:
        self.cancel()
        self._state.close()

    def _answer_request(self, data: bytes, now: float) -> None:
        answer: dict[str, Any] = {"id": None, "error": ""}
        try:
            request = json_object(data.decode())
            answer["id"] = whole_number(request, "id", 0, 2**53)
            if request.get("version") != topics.VERSION:
                raise ValueError("the coprocessor's Tagshot version differs from the robot's")
            if abs(now - number(request, "time", 0, 1e12)) > MAX_REQUEST_AGE:
                raise ValueError("the request is too old")
            values = check_request(request.get("action"), request.get("values"))
            self._act(request["action"], values)
        except ValueError as error:
            answer["error"] = str(error)
        self._answer, self._next_state = answer, now

    def _act(self, action: str, values: dict[str, float]) -> None:
        gimbal, scheduler = self._gimbal, commands2.CommandScheduler.getInstance()
        running = scheduler.requiring(gimbal)
        if action == "stop":
            if running:
                running.cancel()
            return
        command = self._command(action, values)
        if not command.runsWhenDisabled():
            if not gimbal.enabled:
                raise ValueError("the robot is disabled")
            if not gimbal.connected:
                # Every other cause is already on the page, as an alert.
                starting = f": {STARTING}" if gimbal.hindrance == STARTING else ""
                raise ValueError(f"the gimbal is not connected{starting}")
        if running and running.getInterruptionBehavior() == UNINTERRUPTIBLE:
            raise ValueError("the robot is using the gimbal for something else")
        scheduler.schedule(command)

    def _reset_calibration(self) -> None:
        self._gimbal.store.save_calibration(Calibration())
        self._gimbal.activity = Activity("Calibration", "done", "Back to the defaults", 1.0)

    def _command(self, action: str, values: dict[str, float]) -> commands2.Command:
        gimbal, tag = self._gimbal, int(values.get("tag", 0))
        match action:
            case "move":
                pan, pitch = from_clockwise(values["pan"]), math.radians(values["tilt"])
                return PointGimbal(gimbal, pan, pitch)
            case "scan":
                start, end = from_clockwise(values["start"]), from_clockwise(values["end"])
                return ScanTags(gimbal, start, end, math.radians(values["step"]))
            case "track":
                return TrackTag(gimbal, tag)
            case "calibrate-north":
                return CalibrateNorth(gimbal, tag)
            case "calibrate-distance":
                return CalibrateDistance(gimbal, tag, values["distance"])
            case "reset-calibration":
                return gimbal.runOnce(self._reset_calibration).ignoringDisable(True)
            case _:
                return CalibrateFov(gimbal)
