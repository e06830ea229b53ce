"""What the robot knows in this loop. Commands read it, and never change it."""

import math

from hardware.inputs import Inputs, StationInputs
from lib.game import Field, hub_schedule
from lib.maths import rotate, wrap
from lib.pose import Odometry, PoseEstimate
from runtime.alerts import WARNING, Notice

GAME_DATA_DUE = 5.0  # seconds into teleop
POSE_LIFE = 0.15  # seconds for which a pose is believed without a newer one


class RobotState:
    def __init__(self, field: Field) -> None:
        self.inputs = Inputs()
        self.now = 0.0
        self.dt = 0.0  # measured, and at most 0.1 s

        self.field = field
        self.side = field.blue  # ours: blue until the Driver Station says otherwise
        self.mode = ""
        self.enabled = self.teleop = self.autonomous = self.test = False
        self.on_field = False  # the field system is attached
        self.inactive_periods: tuple[tuple[float, float], ...] = ()

        self.odometry = self.inputs.odometry  # wheels and gyro alone
        self.pose = PoseEstimate(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, math.inf, math.inf, False)
        # Ours or theirs, such as "blue hub": those whose tags have agreed with the pose.
        self.structures_seen: frozenset[str] = frozenset()
        self.known_start = False  # this mode's auto set the pose to where the robot was put down

        self._teleop_start, self._last_clock = 0.0, -1.0
        self._last_pose, self._last_odometry, self._posed_at = self.pose, self.odometry, -math.inf
        self._alliance_notice, self._data_notice = Notice(WARNING), Notice(WARNING)
        self._pose_notice = Notice()

    @property
    def teleop_time(self) -> float:
        return self.now - self._teleop_start if self.teleop else 0.0

    @property
    def field_confirmed(self) -> bool:
        """Whether the whole field is there. One structure's tags may hang on a workshop's wall."""
        return self.on_field or len(self.structures_seen) > 1

    def hub_counts(self, seconds_from_now: float) -> bool:
        """Whether a ball that reaches our hub then will count."""
        return hub_schedule.will_count(self.teleop_time + seconds_from_now, self.inactive_periods)

    def take(self, inputs: Inputs) -> None:
        """Starts a loop."""
        before, self.inputs = self.inputs.station, inputs
        self.now, self.dt = inputs.time, min(max(inputs.time - self.now, 0.0), 0.1)
        if inputs.station is not before and inputs.station != before:
            self._take_station(inputs.station)

    def set_pose(self, pose: PoseEstimate, odometry: Odometry) -> None:
        """For the localization. `odometry` has nothing from the cameras in it."""
        if pose.time != self._last_pose.time:
            self._last_odometry, self._posed_at = self.inputs.odometry, self.now
        self.pose = self._last_pose = pose
        self.odometry = odometry

    def check_pose(self, now: float) -> None:
        """A pose that has stopped updating is no longer trusted, and is carried on by odometry."""
        odometry, then, pose = self.inputs.odometry, self._last_odometry, self._last_pose
        if now - self._posed_at < POSE_LIFE and not odometry.stalled:
            self._pose_notice.show("")
            return
        cause = "check the swerve's CAN bus" if odometry.stalled else "restart the robot's code"
        self._pose_notice.show(f"The pose has stopped updating, so nothing aims by it: {cause}")
        turn = pose.heading - then.heading
        dx, dy = rotate(odometry.x - then.x, odometry.y - then.y, turn)
        heading = wrap(odometry.heading + turn)
        vx, vy = rotate(odometry.vx, odometry.vy, heading)
        self.pose = PoseEstimate(
            now, pose.x + dx, pose.y + dy, heading, vx, vy, odometry.yaw_rate, 1.0, 0.5, False
        )

    def _take_station(self, station: StationInputs) -> None:
        if station.mode == "teleop" and not self.teleop:
            self._teleop_start, self._last_clock = self.now, -1.0
        self.known_start = self.known_start and station.mode == "auto"
        self.mode = mode = station.mode
        self.enabled, self.on_field = mode != "disabled", station.fms_attached
        self.teleop, self.autonomous, self.test = mode == "teleop", mode == "auto", mode == "test"

        if station.alliance is not None:
            self.side = self.field.side(station.alliance)
        playing = self.side.alliance
        unknown = f"Alliance is unknown: playing as {playing.value}"
        self._alliance_notice.show(unknown if station.alliance is None else "")

        # Before teleop the message may be left over from anything, so it is never remembered.
        first = hub_schedule.first_inactive(station.game_data if self.teleop else "")
        self.inactive_periods = hub_schedule.inactive_periods(playing, first)
        missing = first is None and self.teleop_time > GAME_DATA_DUE
        self._data_notice.show("No valid game data: treating our hub as active" if missing else "")
        if self.teleop:
            self._follow_clock(station.match_time)

    def _follow_clock(self, clock: float) -> None:
        """The field's clock has whole seconds, so it only rescues our own after a restart. Away
        from the field it may count up instead."""
        if 0 < clock <= hub_schedule.TELEOP_LENGTH and (self.on_field or clock < self._last_clock):
            elapsed = hub_schedule.TELEOP_LENGTH - clock
            if abs(elapsed - self.teleop_time) > 1.5:
                self._teleop_start = self.now - elapsed
        self._last_clock = clock
