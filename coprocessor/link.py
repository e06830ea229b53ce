"""The coprocessor's NetworkTables connection to the robot. It reconnects by itself."""

import json
import math
import secrets
import threading
import time
from typing import Any

import ntcore

from lib.gimbal import topics
from lib.gimbal.calibration import Calibration
from lib.gimbal.camera_frame import CameraFrame
from lib.gimbal.checks import json_object

STALE_AFTER = 1.0  # seconds
ANSWER_TIMEOUT = 2.0


class NoRobot(Exception):
    """A request could not be delivered."""


class RobotLink:
    def __init__(self, host: str, port: int) -> None:
        self.address = f"{host}:{port}"
        self.calibration = Calibration()  # the robot's, which it keeps while the robot is away
        self.problem = ""
        self.tables = tables = ntcore.NetworkTableInstance.create()
        quick = ntcore.PubSubOptions(periodic=0.01, keepDuplicates=True)
        self._frames = tables.getDoubleArrayTopic(topics.FRAME).publish(quick)
        self._requests = tables.getStringTopic(topics.REQUEST).publish(quick)
        self._states = tables.getStringTopic(topics.STATE).subscribe("", quick)
        self._state: dict[str, Any] | None = None
        self._state_time = -math.inf
        self._reading, self._asking = threading.Lock(), threading.Lock()
        tables.setServer(host, port)
        tables.startClient4("tagshot-coprocessor")

    def clock_offset(self) -> float | None:
        """Add it to time.perf_counter for the robot's clock. None while there is no robot."""
        offset = self.tables.getServerTimeOffset()
        if offset is None or not self.tables.isConnected():
            return None
        return (ntcore._now() + offset) / 1e6 - time.perf_counter()

    def publish(self, frame: CameraFrame) -> None:
        """The frame's time is by time.perf_counter."""
        if (offset := self.clock_offset()) is not None:
            self._frames.set(frame._replace(time=frame.time + offset).pack())
            self.tables.flush()

    def state(self) -> tuple[dict[str, Any] | None, bool]:
        """The robot's latest state, and whether it is fresh."""
        with self._reading:
            if updates := self._states.readQueue():
                self._take(updates[-1].value)
            return self._state, time.perf_counter() - self._state_time < STALE_AFTER

    def request(self, action: str, values: dict[str, float]) -> str:
        """Waits for the robot's answer: empty if it agreed, otherwise its reason."""
        with self._asking:
            offset = self.clock_offset()
            if offset is None or not self.state()[1]:
                raise NoRobot("the robot is not connected")
            start, number = time.perf_counter(), secrets.randbits(48)
            header = {"version": topics.VERSION, "id": number, "time": start + offset}
            self._requests.set(json.dumps(header | {"action": action, "values": values}))
            self.tables.flush()
            try:
                while time.perf_counter() - start < ANSWER_TIMEOUT:
                    answer = (self.state()[0] or {}).get("answer")
                    if isinstance(answer, dict) and answer.get("id") == number:
                        return str(answer.get("error", ""))
                    time.sleep(0.01)
            finally:
                self._requests.set("")  # or a restarted robot would be sent it again
            raise NoRobot("the robot did not answer")

    def close(self) -> None:
        for end in (self._frames, self._requests, self._states):
            end.close()
        self.tables.stopClient()
        ntcore.NetworkTableInstance.destroy(self.tables)

    def _take(self, text: str) -> None:
        try:
            state = json_object(text)
            if state.get("version") != topics.VERSION:
                raise ValueError("its Tagshot version differs from this one")
            self.calibration = Calibration.from_json(state.get("calibration"))
        except ValueError as error:
            self.problem = f"the robot's state was dropped: {error}"
        else:
            self._state, self._state_time, self.problem = state, time.perf_counter(), ""
