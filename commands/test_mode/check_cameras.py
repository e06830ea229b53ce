"""Pit checks of the cameras and the gimbal.

A covered camera looks just like one that faces a blank wall. So each must see a tag to pass, and
the robot turns on the spot to show one to those that have not.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from statistics import median

from commands.test_mode.results import Results
from commands.test_mode.routine import Routine, Turns, wait
from hardware.camera import HEARTBEAT_SECONDS
from lib.gimbal.messages import BOOT_TIMEOUT
from lib.localization.frames import Frame, Reason, defect
from lib.localization.health import FROZEN_REPEATS
from lib.maths import clamp, wrap
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain
from subsystems.gimbal.gimbal import Gimbal

GIMBAL_SWING = math.radians(20)
ENOUGH_PICTURES, MOST_JUNK = 10, 2
TURN_RATE, TURN_GAIN, TURN_TOLERANCE = 1.0, 5.0, 0.02  # rad/s, 1/s, rad
TURN_TO_COMPARE, COMPARE_WITHIN = math.radians(15), 1.0  # and seconds


class CameraWatch:
    """What one camera sends during the check. Call `observe` every loop."""

    def __init__(
        self, state: RobotState, name: str, pictures: Callable[[str], list[Frame]]
    ) -> None:
        self.name, self._new_pictures = name, pictures
        self.turn_shares: list[float] = []  # how far it saw the robot turn, over the gyro's turn
        self._state = state
        self._beat, self._beat_at, self._beats = math.nan, state.now, 0
        self._silent = self._frozen = False
        self._junk = self._pictures = self._repeats = 0
        self._last: Sequence[float] = ()
        self._earlier = (-math.inf, 0.0, 0.0)  # a time, and the gyro's and its own heading then

    @property
    def problem(self) -> str:
        if self._junk > MOST_JUNK:
            return "sends junk: restart it, and check its firmware and pipeline"
        if self._frozen:
            return "is frozen: it repeats one picture. Restart it"
        if self._silent or self._beats < 2:
            return "no heartbeat: check its power, cable and name"
        return ""

    @property
    def needs_a_tag(self) -> bool:
        return self._pictures < ENOUGH_PICTURES and not self.problem

    def observe(self) -> None:
        now, inputs = self._state.now, self._state.inputs.cameras.get(self.name)
        beat = inputs.heartbeat if inputs else None
        if beat is not None and beat != self._beat and not math.isnan(beat):
            self._beat, self._beat_at, self._beats = beat, now, self._beats + 1
        self._silent |= now - self._beat_at > HEARTBEAT_SECONDS
        for _, _, values, _ in self._new_pictures(self.name):
            if values is None:
                continue
            if (reason := defect(values)) is None:
                self._take_picture(values)
            elif reason is not Reason.NO_TAGS:
                self._junk += 1

    def judge(self, looked_round: bool, results: Results) -> None:
        if self.problem:
            results.add(self.name, "FAIL", self.problem)
        elif not self.needs_a_tag:
            results.add(self.name, "PASS", "sends fresh pictures with tags in them")
        elif looked_round:
            reason = "saw no tag in a full turn: it is covered, or no tag is up within 3 m"
            results.add(self.name, "FAIL", reason)
        else:
            results.add(self.name, "WATCH", "has seen no tag. Mend the swerve, so that it can look")

    def _take_picture(self, values: Sequence[float]) -> None:
        self._repeats = self._repeats + 1 if values[:6] == self._last else 0
        self._last = values[:6]
        self._frozen |= self._repeats > FROZEN_REPEATS
        self._pictures += not self._repeats
        now, gyro, seen = self._state.now, self._state.odometry.heading, math.radians(values[5])
        then, gyro_then, seen_then = self._earlier
        turned, is_recent = wrap(gyro - gyro_then), now - then < COMPARE_WITHIN
        if is_recent and abs(turned) > TURN_TO_COMPARE:
            self.turn_shares.append(wrap(seen - seen_then) / turned)
        if not is_recent or abs(turned) > TURN_TO_COMPARE:
            self._earlier = now, gyro, seen


def look_round(
    state: RobotState, drivetrain: Drivetrain, at_each_heading: Callable[[], Routine[bool]]
) -> Routine[None]:
    """Half a turn each way, so that a tether does not wind up, and then back.

    `at_each_heading` may take as long as it likes. Its result is whether there is more to see.
    """
    heading = Turns(state.odometry.heading)
    for goal in (math.pi, -math.pi, 0.0):
        left = 3 * math.tau / TURN_RATE  # seconds, in case the robot is held
        while left > 0 and (goal == 0 or (yield from at_each_heading())):
            error = goal - heading.add(state.odometry.heading)
            if abs(error) < TURN_TOLERANCE:
                break
            drivetrain.drive(0.0, 0.0, clamp(TURN_GAIN * error, -TURN_RATE, TURN_RATE))
            left -= state.dt
            yield
    drivetrain.stop()


def check_turning_sense(watches: Sequence[CameraWatch], results: Results) -> None:
    """Four inverted drives and an inverted gyro agree with one another. The tags do not."""
    shares = [share for watch in watches if not watch.problem for share in watch.turn_shares]
    if len(shares) > 1 and median(shares) < -0.5:
        results.add("Gyro", "FAIL", "inverted: the cameras saw the robot turn the other way")


def watch_while(watches: Sequence[CameraWatch], routine: Routine[None]) -> Routine[None]:
    for _ in routine:
        for watch in watches:
            watch.observe()
        yield


def check_gimbal(state: RobotState, gimbal: Gimbal, results: Results) -> Routine[None]:
    head = gimbal.head
    if command := gimbal.getCurrentCommand():
        command.cancel()
    yield from wait(state, BOOT_TIMEOUT, until=lambda: gimbal.connected or not gimbal.link.is_open)
    level = gimbal.config.search_pitch
    for pan, pitch in ((GIMBAL_SWING, level + GIMBAL_SWING), (0.0, level)):
        aim = partial(gimbal.aim, clamp(pan, *head.pan_range), pitch)
        if not (yield from wait(state, 2.5, aim, lambda: gimbal.connected and head.settled)):
            results.add("Gimbal", "FAIL", gimbal.hindrance or "it did not reach its target")
            head.hold()
            break
    results.add("Gimbal", "PASS", "answers, and both servos reach their targets")
    if gimbal.camera.present:
        if (yield from wait(state, 1.0, until=lambda: gimbal.can_see)):
            results.add("Gimbal camera", "PASS", "sends pictures")
        else:
            results.add("Gimbal camera", "FAIL", "its coprocessor sends no pictures")
