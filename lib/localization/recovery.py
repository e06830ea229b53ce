"""What to do when the filter keeps refusing pictures. Either they are wrong or the pose is.

| The pictures show                                 | Then                                   |
| a ramp, or a step that a push could have made     | a shove: follow at once (`shoves`)     |
| a leap, briefly, in one camera                    | a reflection: ignore it                |
| a leap that lasts, or that two cameras agree on   | the robot was moved: go there          |
| one camera's heading is a few degrees out         | it was knocked: learn its new angle    |
| the heading is far out, or out in two cameras     | the robot was turned: start again      |
"""

import math
from dataclasses import dataclass, field

from ..maths import wrap
from .kalman import Drift, PoseFilter
from .motion import HEADING, SLIDE_X, SLIDE_Y, X, Y
from .observation import Verdict
from .recovery_config import RecoveryConfig
from .shoves import ShoveWatch
from .stories import LEAST_SPEED

FAR = 0.3  # metres
CLAIM_SECONDS = 0.2  # for which a refused picture outweighs rough ones that are accepted
TAIL = 0.2  # seconds for which to watch closely after a shove is due to end


@dataclass
class Dissent:
    """One camera's current run of disagreement."""

    positions: list[Verdict] = field(default_factory=list)
    headings: list[Verdict] = field(default_factory=list)
    agreed: Verdict | None = None
    heading_agreed_at: float = -math.inf


class Recovery:
    def __init__(self, config: RecoveryConfig, pose_filter: PoseFilter) -> None:
        self._config, self._filter = config, pose_filter
        self._cameras = {name: Dissent() for name in pose_filter.noise_scales}
        self.shoves = ShoveWatch(config, pose_filter)
        self.shoved_at = self._slides_until = self._turned_at = -math.inf

    def sliding(self, now: float) -> float:
        """Extra velocity noise for the filter."""
        return self._config.shove_noise if now < self._slides_until else 0.0

    def follow_shove(self, verdicts: list[Verdict], before: Drift) -> bool:
        """True if the filter was moved. `before` is its drift before it gave these verdicts."""
        if not self._filter.config.vision_gating:  # nothing is doubted, so nothing is explained
            return False
        now = before.time
        found = self.shoves.follow(verdicts, before, now < self._slides_until)
        if found is None:
            return False
        if math.hypot(*found.offset[2:]) > LEAST_SPEED:
            self.shoved_at, self._slides_until = now, now + found.seconds_left + TAIL
        elif found.shove_chance > 0.5 and math.dist(found.offset[:2], before.at(now)) > FAR:
            self.shoved_at = now  # in the dark, and it is over
        for camera in self._cameras.values():
            camera.positions.clear()
        return True

    def review(self, verdicts: list[Verdict]) -> bool:
        """True if the filter was moved, so that the refused measurements deserve another try."""
        doubters = []
        for verdict in verdicts:
            camera = self._cameras[verdict.measurement.camera]
            if verdict.heading_error is not None:
                self._note_heading(camera, verdict, verdict.heading_error)
            if verdict.accepted:
                camera.agreed = verdict
                # A picture too rough to show the error that others claim says nothing against them.
                if camera.positions and _contradicts(verdict, camera.positions[-1]):
                    camera.positions.clear()
            else:
                if camera.positions and not self._alike(camera.positions[-1], verdict):
                    camera.positions.clear()
                camera.positions.append(verdict)
                del camera.positions[1:-10]
            if camera.positions or camera.headings:
                doubters.append(camera)
        moved = any(self._mend_heading(c) or self._mend_position(c) for c in doubters)
        if moved:
            self.shoves.moved_at = verdicts[-1].measurement.time
            for camera in self._cameras.values():
                camera.positions.clear()
                camera.headings.clear()
        return moved

    def _note_heading(self, camera: Dissent, verdict: Verdict, error: float) -> None:
        m = verdict.measurement
        alarm = self._config.heading_alarm
        if abs(error) < max(alarm, m.heading_sigma / 3):
            camera.headings.clear()
            camera.heading_agreed_at = m.time
            return
        if camera.headings:
            last = camera.headings[-1]
            change = abs(wrap(error - (last.heading_error or 0.0)))
            if change > alarm + m.heading_sigma or m.time - last.measurement.time > 1.0:
                camera.headings.clear()
        camera.headings.append(verdict)
        del camera.headings[1:-20]

    def _mend_heading(self, camera: Dissent) -> bool:
        config, run, pose_filter = self._config, camera.headings, self._filter
        if sum(min(v.measurement.tag_count, 2) for v in run) < 2 * config.heading_frames:
            return False
        latest = run[-1].measurement
        if latest.time - run[0].measurement.time < config.reflection_seconds:
            return False
        middle = sorted(run, key=lambda v: v.heading_error or 0.0)[len(run) // 2]
        error = middle.heading_error or 0.0
        others = [other for other in self._cameras.values() if other is not camera]
        outvoted = any(o.heading_agreed_at > run[0].measurement.time for o in others)
        seconded = any(
            len(o.headings) > 1
            and abs(wrap((o.headings[-1].heading_error or 0.0) - error)) < config.heading_alarm
            for o in others
        )
        mount = pose_filter.mount_index(latest.camera)
        x, y, heading = pose_filter.pose_at(latest.time)
        seen_x, seen_y = latest.position_if(heading + pose_filter.state[mount] + error)
        gyro_is_sure = pose_filter.heading_uncertainty() < abs(error) / 4
        small = abs(pose_filter.state[mount] + error) < config.max_knock
        in_place = math.hypot(seen_x - x, seen_y - y) < 1.0
        settled = latest.time - self._turned_at > config.settle_seconds
        if settled and not seconded and small and (outvoted or (gyro_is_sure and in_place)):
            pose_filter.loosen(mount, config.heading_alarm, error)
            self.shoves.clear()
            if not outvoted:  # its bad bearings have had the pose to themselves
                self._move(seen_x - x, seen_y - y, 0.1)
            return True
        if outvoted and not seconded:
            return False
        pose_filter.loosen(HEADING, 2 * config.heading_alarm, error)
        self._move(seen_x - x, seen_y - y, FAR)
        self._turned_at = latest.time
        self.shoves.clear()
        return True

    def _mend_position(self, camera: Dissent) -> bool:
        config, run = self._config, camera.positions
        if not run:
            return False
        latest = run[-1]
        began, time = run[0].measurement.time, latest.measurement.time
        lasted = time - began
        if camera.headings and lasted < config.stubborn_seconds:
            return False  # a wrong angle also looks like a wrong place: settle that first
        others = [other for other in self._cameras.values() if other is not camera]
        seconded = any(o.positions and self._alike(o.positions[-1], latest) for o in others)
        if not seconded and any(self._denies(o.agreed, latest) for o in others):
            if lasted > config.stubborn_seconds:
                mount = self._filter.mount_index(latest.measurement.camera)
                self._filter.loosen(mount, config.heading_alarm / 2)
                run.clear()
            return False

        # A push that changes course, or goes on and on, fits no story: it is followed from here.
        witnesses = [c.agreed.measurement.time for c in self._cameras.values() if c.agreed]
        unwatched = max(began - max(witnesses, default=-math.inf), config.shove_watch)
        reach = min(config.shove_slack + config.shove_speed * unwatched, config.max_shove)
        lately = time < self._slides_until + config.shove_seconds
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
            self._slides_until = time + config.shove_seconds
            for index in (SLIDE_X, SLIDE_Y):
                self._filter.loosen(index, config.shove_speed_sigma)
        return True

    def _move(self, dx: float, dy: float, sigma: float) -> None:
        self._filter.loosen(X, sigma, dx)
        self._filter.loosen(Y, sigma, dy)

    def _alike(self, a: Verdict, b: Verdict) -> bool:
        """Whether two refused measurements tell the same story."""
        apart = abs(a.measurement.time - b.measurement.time)
        noise = 3 * math.hypot(a.measurement.along_sigma, b.measurement.along_sigma)
        return (
            apart < 1.0
            and a.dx * b.dx + a.dy * b.dy > 0
            and math.hypot(a.dx - b.dx, a.dy - b.dy)
            < noise + self._config.shove_speed * min(apart, 0.1) + 0.05 * math.hypot(b.dx, b.dy)
        )

    def _denies(self, witness: Verdict | None, claim: Verdict) -> bool:
        """Whether a picture that agreed with the pose would have shown the claimed error."""
        if witness is None:
            return False
        m = witness.measurement
        earlier = claim.measurement.time - m.time
        if earlier > self._config.witness_seconds:
            return False
        sight = math.atan2(m.tags_y - m.y, m.tags_x - m.x)
        dx, dy = claim.dx - witness.dx, claim.dy - witness.dy
        along = dx * math.cos(sight) + dy * math.sin(sight)
        across = dy * math.cos(sight) - dx * math.sin(sight)
        slack = 0.03 + self._config.shove_speed * abs(earlier) / 2
        return (
            math.hypot(along / (3 * m.along_sigma + slack), across / (3 * m.across_sigma + slack))
            > 1
        )


def _contradicts(witness: Verdict, claim: Verdict) -> bool:
    """Whether an accepted picture is nearer to the pose than to where a refused one put it."""
    if witness.measurement.time - claim.measurement.time > CLAIM_SECONDS:
        return True
    apart = math.hypot(claim.dx - witness.dx, claim.dy - witness.dy)
    return apart > math.hypot(witness.dx, witness.dy)
