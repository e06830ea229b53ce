"""The steps for the cameras: the robot turns and shuttles, and each one's mount is worked out."""

import math
from collections import Counter
from collections.abc import Callable, Sequence

from commands.test_mode.power_on.jog import Jog
from commands.test_mode.power_on.mount_fit import Mount, View, fit_mount
from commands.test_mode.power_on.mounts import judge_mounts
from commands.test_mode.power_on.part import MILLIMETRES, Answer, Finding, Part, Step
from commands.test_mode.power_on.positioned import mark_step, turret_marks
from commands.test_mode.routine import Turns
from lib.camera import Camera
from lib.history import History
from lib.localization.frames import HEAD, PER_TAG, capture_time, defect
from lib.maths import clamp, rotate
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain
from subsystems.shooter.turret import Turret

TURRET, SWEEP, HEIGHT = "turret", "sweep", "tag height"
TURN_RATE = 0.45  # rad/s: one whole turn, and one back, which cancels a picture's unknown delay
SWEEP_TIME = 2 * math.tau / TURN_RATE
SHUTTLE_SPEED, SHUTTLES = 0.4, 5  # m/s, which takes it 0.36 m each way, and how many times
EASE_TIME = 0.3
FARTHEST, MOST_VIEWS, MOST_TAGS = 4.5, 1200, 3  # metres; for each camera; from each picture


class CamerasPart(Part):
    def __init__(
        self,
        state: RobotState,
        drivetrain: Drivetrain,
        turret: Turret | None,
        cameras: Sequence[Camera],
        drive_failed: Callable[[], bool],
    ) -> None:
        super().__init__("Cameras")
        self._state, self._drivetrain, self._cameras = state, drivetrain, cameras
        self._drive_failed = drive_failed
        self._turret = turret if any(camera.on_turret for camera in cameras) else None
        self._jog = Jog(state, self._turret) if self._turret else None
        self._restart()

    def steps(self) -> list[Step]:
        sweep = (
            "Fix a tag upright about 2 m from the robot, or stand before a hub. Hold the right "
            f"bumper: the robot turns once each way while it shuttles, for {SWEEP_TIME:.0f} s."
        )
        tag, tags = self._main_tag(), self._state.field.layout.tags
        height = f"Measure from the floor to the centre of tag {tag or ''}, and enter that."
        start = tags[tag].z if tag in tags else 0.0
        steps = [
            Step(SWEEP, sweep, needed=True),
            Step(HEIGHT, height, unit=MILLIMETRES, start=start),
        ]
        if self._turret:
            low, high = self._turret.config.limits
            angle = 0.0 if low <= 0 <= high else turret_marks(self._turret.config)[0]
            steps.insert(0, mark_step(TURRET, angle))
        return steps

    def begin(self, step: Step) -> None:
        super().begin(step)
        if step.name == SWEEP:
            self._restart()

    def move(self, step: Step, direction: int) -> str:
        note = self._jog.move(direction if step.name == TURRET else 0) if self._jog else ""
        if step.name != SWEEP:
            self._drivetrain.stop()
            return note if step.name == TURRET else ""
        if self._drive_failed():
            return "The cameras are measured against the swerve. Mend that first, and press Y"
        self._drive(direction > 0 and self._elapsed < SWEEP_TIME)
        if self._elapsed < SWEEP_TIME:
            blind = [name for name, views in self._views.items() if not views]
            unseen = f". No tag yet for {', '.join(blind)}" if blind else ""
            return f"{self._elapsed / SWEEP_TIME:.0%} done{unseen}"
        for name, views in self._views.items():
            if name not in self._mounts:  # one in each loop, while the robot stands still
                self._mounts[name] = fit_mount(views)
                return ""
        return "Finished: let go, and press A"

    def take(self, step: Step, answer: Answer) -> str:
        if step.name == SWEEP and len(self._mounts) < len(self._cameras):
            return "Hold the right bumper until it has finished"
        return super().take(step, answer)

    def findings(self) -> list[Finding]:
        if SWEEP not in self.answers:
            return []
        heights = {}
        if answer := self.answers.get(HEIGHT):
            official = {number: tag.z for number, tag in self._state.field.layout.tags.items()}
            as_on_a_field = abs(official.get(self._main_tag(), math.inf) - answer.value) < 0.02
            heights = official if as_on_a_field else {self._main_tag(): answer.value}
        pivot = self._turret.config.pivot if self._turret else (0.0, 0.0)
        angle = self.answers[TURRET].value if TURRET in self.answers else None
        return judge_mounts(self._cameras, self._mounts, heights, pivot, angle)

    def end(self) -> None:
        self._drivetrain.stop()
        if self._jog:
            self._jog.move(0)

    def _restart(self) -> None:
        self._views: dict[str, list[View]] = {camera.name: [] for camera in self._cameras}
        self._mounts: dict[str, Mount | None] = {}
        self._heading = Turns(self._state.odometry.heading)
        self._past = History(25), History(25), History(25)  # x, y and unwrapped heading
        self._start_heading = self._state.odometry.heading
        self._elapsed = self._pace = 0.0

    def _main_tag(self) -> int:
        """The one that most cameras have measured."""
        seen = Counter(tag for mount in self._mounts.values() if mount for tag in mount.tags_above)
        return max(sorted(seen), key=lambda tag: seen[tag], default=0)

    def _drive(self, is_held: bool) -> None:
        state, odometry = self._state, self._state.odometry
        turned = self._heading.add(odometry.heading)
        now = odometry.x, odometry.y, self._start_heading + turned
        for history, value in zip(self._past, now, strict=True):
            history.add(odometry.time, value)
        self._pace = min(self._pace + state.dt / EASE_TIME, 1.0) if is_held else 0.0
        self._elapsed += self._pace * state.dt
        speed = SHUTTLE_SPEED * math.cos(math.tau * SHUTTLES * self._elapsed / SWEEP_TIME)
        rate = TURN_RATE * clamp((SWEEP_TIME / 2 - self._elapsed) / EASE_TIME, -1.0, 1.0)
        self._drivetrain.drive_relative(
            *rotate(speed * self._pace, 0.0, -turned), rate * self._pace
        )
        for name, views in self._views.items():
            inputs = state.inputs.cameras.get(name)
            if is_held and inputs and inputs.megatag1 and len(views) < MOST_VIEWS:
                views += self._views_in(*inputs.megatag1[-1])

    def _views_in(self, arrived: float, values: Sequence[float]) -> list[View]:
        """From the raw angles and range of each tag, which owe nothing to the typed mount."""
        if defect(values):
            return []
        pose = [history.at(capture_time(arrived, values)) for history in self._past]
        rows = [values[i : i + 5] for i in range(HEAD, len(values), PER_TAG)]
        views = []
        for tag, tx, ty, _, distance in sorted(rows, key=lambda row: row[4])[:MOST_TAGS]:
            if abs(tx) < 80 and abs(ty) < 80 and 0.2 < distance < FARTHEST:
                left, up = -math.tan(math.radians(tx)), math.tan(math.radians(ty))
                forward = distance / math.hypot(1, left, up)
                views.append(View(int(tag), forward, forward * left, forward * up, *pose))
        return views
