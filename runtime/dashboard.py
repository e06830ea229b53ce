"""What the drivers see. A value is sent only when it changes."""

import math

import ntcore
import wpilib
from wpimath.geometry import Pose2d

from runtime.state import RobotState


class Dashboard:
    def __init__(self, state: RobotState) -> None:
        self.field = wpilib.Field2d()
        wpilib.SmartDashboard.putData("Field", self.field)
        self._state = state
        self._network = ntcore.NetworkTableInstance.getDefault()
        self._entries: dict[str, ntcore.NetworkTableEntry] = {}
        self._shown: dict[str, object] = {}

    def show(self, topic: str, value: float | str | bool) -> None:
        if self._shown.get(topic) != value:
            self._shown[topic] = value
            if topic not in self._entries:
                self._entries[topic] = self._network.getEntry(topic)
            self._entries[topic].setValue(value)

    def publish_field(self, now: float) -> None:
        pose = self._state.pose
        self.field.setRobotPose(Pose2d(pose.x, pose.y, pose.heading))

    def publish_match(self, now: float) -> None:
        state, elapsed = self._state, self._state.teleop_time
        changes = [t - elapsed for period in state.inactive_periods for t in period if t > elapsed]
        self.show("/Match/TimeLeft", float(math.ceil(state.inputs.station.match_time)))
        self.show("/Match/NextShiftIn", float(math.ceil(changes[0])) if changes else 0.0)
        self.show("/Match/HubActive", len(changes) % 2 == 0)
