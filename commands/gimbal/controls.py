"""Runs the page's requests, and tells it how they are going. Idle without a coprocessor."""

import json
import math
from typing import Any

import commands2
import ntcore

from commands.gimbal.calibrate import CalibrateDistance, CalibrateFov, CalibrateNorth
from commands.gimbal.scan import PointGimbal, ScanTags
from commands.gimbal.state import describe
from commands.gimbal.track import TrackTag
from lib.gimbal import topics
from lib.gimbal.calibration import Calibration
from lib.gimbal.checks import json_object, number, whole_number
from lib.gimbal.compass import from_clockwise
from lib.gimbal.requests import check_request
from subsystems.gimbal.gimbal import Activity, Gimbal

STATE_PERIOD = 0.1
MAX_REQUEST_AGE = 2.0  # NetworkTables repeats a client's last value after a reconnection
MAX_REQUEST_SIZE = 1000


class GimbalControls:
    def __init__(self, gimbal: Gimbal) -> None:
        self._gimbal = gimbal
        tables = ntcore.NetworkTableInstance.getDefault()
        options = ntcore.PubSubOptions(pollStorage=8, sendAll=True, periodic=0.02)
        self._requests = tables.getStringTopic(topics.REQUEST).subscribe("", options)
        self._state = tables.getStringTopic(topics.STATE).publish()
        self._answer: dict[str, Any] = {"id": None, "error": ""}
        self._next_state = -math.inf

    def update(self, now: float) -> None:
        """Call once a loop, after the gimbal's own update."""
        if not self._gimbal.camera.present:
            return
        for request in self._requests.readQueue():
            self._answer_request(request, now)
        if now >= self._next_state:
            self._next_state = now + STATE_PERIOD - 0.005
            self._state.set(json.dumps(describe(self._gimbal) | {"answer": self._answer}))

    def close(self) -> None:
        self._requests.close()
        self._state.close()

    def _answer_request(self, sample: ntcore.TimestampedString, now: float) -> None:
        answer: dict[str, Any] = {"id": None, "error": ""}
        try:
            if not sample.value:  # even reading it can fail, if it is not UTF-8
                return
            request = json_object(sample.value[:MAX_REQUEST_SIZE])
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
        if action in ("stop", "reset-calibration"):
            if running := scheduler.requiring(gimbal):
                running.cancel()
            if action == "reset-calibration":
                gimbal.store.save_calibration(Calibration())
                gimbal.activity = Activity("Calibration", "done", "Back to the defaults", 1.0)
            return
        if not gimbal.enabled:
            raise ValueError("the robot is disabled")
        if not gimbal.connected:
            raise ValueError("the gimbal is not connected")
        command = self._command(action, values)
        scheduler.schedule(command)
        if not command.isScheduled():
            raise ValueError("the robot is using the gimbal for something else")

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
            case _:
                return CalibrateFov(gimbal)
