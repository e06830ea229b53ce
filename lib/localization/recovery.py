"""What to do when the filter keeps refusing pictures. Either they are wrong or the pose is.

| The pictures show                                 | Then                                   |
| a ramp, or a step that a push could have made     | a shove: follow at once (`shoves`)     |
| a leap, briefly, in one camera                    | a reflection: ignore it                |
| a leap that lasts, or that two cameras agree on   | the robot was moved: go there          |
| one camera's bearings are all out by one angle    | it turned on its mount (`knocks`)      |
| the heading is far out, or out in two cameras     | the robot was turned: start again      |
"""

import math

from ..maths import wrap
from .disagreement import Disagreement, alike, denies
from .hypotheses import LEAST_SPEED
from .kalman import Drift, PoseFilter
from .knocks import Knocks
from .motion import HEADING, SLIDE_X, SLIDE_Y, X, Y
from .observation import Residual
from .recovery_config import RecoveryConfig
from .shoves import ShoveDetector
from .slide import TAIL, Slide

FAR = 0.3  # metres
JUST_MOVED = 2.0  # seconds
DISPUTE_SECONDS = 0.25  # for which a refused picture counts


class PoseRecovery:
    def __init__(self, config: RecoveryConfig, pose_filter: PoseFilter) -> None:
        self._config, self._filter = config, pose_filter
        self._cameras = {name: Disagreement() for name in pose_filter.noise_scales}
        self._on_turret = pose_filter.states.on_turret
        self.shoves = ShoveDetector(config, pose_filter)
        self.slide = Slide(config, pose_filter)
        self.knocks = Knocks(pose_filter)
        self.shoved_at = self._turned_at = self._moved_at = self._fixed_camera_agreed_at = -math.inf

    def restart(self) -> None:
        """The pose has been set from outside."""
        self.shoves.clear()
        self._moved_at = self._filter.track.latest.time

    def sliding(self, now: float) -> float:
        """Extra velocity noise for the filter."""
        return self.slide.noise(now)

    def disputed(self, now: float) -> bool:
        """Whether pictures are being refused, and no other camera shows that they are wrong."""
        return any(self._disputes(each, now) and not self._denied(each) for each in self._cameras)

    def turret_disputed(self, now: float) -> bool:
        """Whether the turret's camera is not pointing the way that the turret should be."""
        return any(
            self._disputes(name, now) and self._cameras[name].positions[-1].turn is not None
            for name in self._on_turret
        )

    def follow_shove(self, residuals: list[Residual], before: Drift) -> bool:
        """True if the filter was moved. `before` is its drift before it gave these residuals."""
        if not self._filter.config.vision_gating:  # nothing is refused, so nothing is explained
            return False
        now = before.time
        found = self.shoves.follow(residuals, before, now < self.slide.until)
        if found is None:
            return False
        self._moved_at = now
        self.slide.jumped()
        if math.hypot(*found.offset[2:]) > LEAST_SPEED:
            self.shoved_at = now
            self.slide.begin(now, found.seconds_left)
        elif found.shove_chance > 0.5 and math.dist(found.offset[:2], before.at(now)) > FAR:
            self.shoved_at = now  # while no tag was in view, and it is over
        for camera in self._cameras.values():
            camera.positions.clear()
        return True

    def review(self, residuals: list[Residual]) -> bool:
        """True if the filter was moved, so that the refused measurements deserve another try."""
        config, disagreeing = self._config, {}
        for residual in residuals:
            time, name = residual.measurement[:2]
            camera = self._cameras[name]
            if residual.heading_error is not None:
                moved = time < self._moved_at + JUST_MOVED
                camera.add_heading(residual, residual.heading_error, config.heading_alarm, moved)
            camera.add_position(residual, config)
            self.knocks.add(residual)
            if residual.accepted and name not in self._on_turret:
                self._fixed_camera_agreed_at = time
            if camera.positions or camera.headings:
                disagreeing[name] = camera
        moved = any(
            self._mend_mount(name) or self._mend_heading(name) or self._mend_position(name)
            for name in disagreeing
        )
        if moved:
            self.shoves.moved_at = residuals[-1].measurement.time
            for camera in self._cameras.values():
                camera.positions.clear()
                camera.headings.clear()
        return moved

    def _disputes(self, name: str, now: float) -> bool:
        run = self._cameras[name].positions
        return len(run) > 1 and now - run[-1].measurement.time < DISPUTE_SECONDS

    def _others(self, name: str) -> list[Disagreement]:
        """The other cameras, but not the turret's if it alone has moved the pose."""
        checked = self._fixed_camera_agreed_at > self._moved_at
        return [
            camera
            for other, camera in self._cameras.items()
            if other != name and (checked or other not in self._on_turret)
        ]

    def _denied(self, name: str) -> bool:
        latest = self._cameras[name].positions[-1]
        return any(denies(other.agreed, latest, self._config) for other in self._others(name))

    def _seconded(self, name: str) -> bool:
        latest = self._cameras[name].positions[-1]
        return any(
            other != name and camera.positions and alike(camera.positions[-1], latest, self._config)
            for other, camera in self._cameras.items()
        )

    def _mend_mount(self, name: str) -> bool:
        config, camera = self._config, self._cameras[name]
        turn, run = camera.turn(), camera.positions
        if turn is None or not run[-1].measurement.ray or self._seconded(name):
            return False
        time, on_turret = run[-1].measurement.time, name in self._on_turret
        if time - run[0].measurement.time < config.reflection_seconds:
            return False
        if not self._denied(name):
            alone = not any(other.positions for other in self._others(name))
            sure = abs(turn) > max(config.heading_alarm, 4 * self._filter.heading_uncertainty())
            sudden = on_turret and camera.began_with(turn, config.shove_watch)
            if not (alone and sure and (sudden or camera.headings_show(turn))):
                return False
            if not on_turret and abs(turn) > config.max_knock:
                return False
            if on_turret:
                self._moved_at = time
        self.knocks.turn(name, turn)
        self.shoves.clear()
        return True

    def _mend_heading(self, name: str) -> bool:
        config, run, pose_filter = self._config, self._cameras[name].headings, self._filter
        if sum(min(r.measurement.tag_count, 2) for r in run) < 2 * config.heading_frames:
            return False
        latest = run[-1].measurement
        if latest.time - run[0].measurement.time < config.reflection_seconds:
            return False
        error = sorted(r.heading_error or 0.0 for r in run)[len(run) // 2]
        others = self._others(name)
        outvoted = any(o.heading_agreed_at > run[0].measurement.time for o in others)
        seconded = any(
            len(o.headings) > 1
            and abs(wrap((o.headings[-1].heading_error or 0.0) - error)) < config.heading_alarm
            for o in others
        )
        dx, dy = pose_filter.position_error(latest, error)
        gyro_is_sure = pose_filter.heading_uncertainty() < abs(error) / 4
        yaw = pose_filter.state[pose_filter.mount_index(name)]
        possible = name in self._on_turret or abs(yaw + error) < config.max_knock
        in_place = math.hypot(dx, dy) < 1.0
        settled = latest.time - self._turned_at > config.settle_seconds
        if settled and not seconded and possible and (outvoted or (gyro_is_sure and in_place)):
            self.knocks.turn(name, error, config.heading_alarm)
            self.shoves.clear()
            if not outvoted:  # the pose has been following its wrong bearings
                self._move(*pose_filter.position_error(latest), 0.1)
            return True
        if outvoted and not seconded:
            return False
        pose_filter.loosen(HEADING, 2 * config.heading_alarm, error)
        self._move(dx, dy, FAR)
        self._turned_at = latest.time
        self.shoves.clear()
        return True

    def _mend_position(self, name: str) -> bool:
        config, camera = self._config, self._cameras[name]
        run = camera.positions
        if not run:
            return False
        latest = run[-1]
        began, time = run[0].measurement.time, latest.measurement.time
        lasted = time - began
        if camera.headings and lasted < config.stubborn_seconds:
            return False  # a wrong angle also looks like a wrong place: settle that first
        seconded = self._seconded(name)
        if not seconded and self._denied(name):
            if lasted > config.stubborn_seconds:
                self.knocks.turn(name, 0.0, config.heading_alarm / 2)
                run.clear()
            return False

        # A push that changes course fits no hypothesis: it is followed from here.
        agreed = [c.agreed.measurement.time for c in self._cameras.values() if c.agreed]
        unwatched = max(began - max(agreed, default=-math.inf), config.shove_watch)
        reach = min(config.shove_slack + config.shove_speed * unwatched, config.max_shove)
        lately = time < self.slide.until + config.shove_seconds
        pushed = (lately or seconded) and math.hypot(run[0].dx, run[0].dy) < reach
        if not (
            seconded
            or (pushed and len(run) >= config.shove_frames)
            or (lasted > config.reflection_seconds and len(run) > config.shove_frames)
        ):
            return False
        size = math.hypot(latest.dx, latest.dy)
        if size > FAR:
            self._move(latest.dx, latest.dy, FAR)
        else:
            self._move(0.0, 0.0, size)
        # Only a camera that agreed a moment ago has seen the robot move. Any other has only
        # found it out of place, which says nothing about its speed.
        saw_it_go = camera.agreed and began - camera.agreed.measurement.time < config.shove_watch
        if pushed and saw_it_go and lasted < config.shove_watch:
            self.shoved_at = self._filter.track.latest.time
            self.slide.begin(time, max(config.shove_seconds - TAIL, 0.0))
            for index in (SLIDE_X, SLIDE_Y):
                self._filter.loosen(index, config.shove_speed_sigma)
        return True

    def _move(self, dx: float, dy: float, sigma: float) -> None:
        self._filter.loosen(X, sigma, dx)
        self._filter.loosen(Y, sigma, dy)
        self._moved_at = self._filter.track.latest.time
        self.slide.jumped()
