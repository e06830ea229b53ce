"""Chooses what in a log stands for the odometry, and says how free of vision it is."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from lib.maths import rotate, wrap
from tools.logs import poses, wheels
from tools.logs.choice import NOT_MEASURED, Choice, candidates, flag, words
from tools.logs.poses import ENOUGH, PLENTY, Gyro, LoggedPose
from tools.logs.reader import Channel, Log, is_called
from tools.logs.series import Series, Values, together
from tools.logs.wheels import Wheels
from tools.report import UsageError

ODOMETRY, SETUP = "/Drive/Odometry", "/Vision/Setup"  # Tagshot's own
LOOP_CLOCK = "/Timestamp"  # AdvantageKit's and CTRE's: it ticks while all else is unchanged
MIN_STEP = 0.018  # seconds; CTRE's telemetry comes five times as often as the filter needs
STILL_SECONDS = 0.1
FLICKER = 0.0005  # metres by which the encoder of a wheel at rest may wander


@dataclass(frozen=True)
class DeadReckoning:
    """A pose from the wheels, and from a gyro or else the turns of the robot's own pose."""

    wheels: Wheels
    heading: Gyro | LoggedPose
    clock: Channel | None

    @property
    def channel(self) -> Channel:
        return self.wheels.channel

    def samples(self) -> int:
        """Roughly how many poses it gives."""
        busiest = max(self.channel, self.heading.channel, self.clock or self.channel, key=len)
        return min(len(busiest), round(busiest.seconds / MIN_STEP) + 1)

    def __iter__(self) -> Iterator[tuple[float, Values]]:
        x = y = heading = 0.0
        given = moved = -math.inf
        last: tuple[float, Values, float] | None = None
        rested: Values = ()  # the modules, when they were last seen to roll
        series: list[Series] = [self.wheels.records(), self.heading, self.clock or ()]
        for time, (modules, angles, _) in together(series):
            if not (modules and angles):
                continue
            if last:
                forward, left = self.wheels.step(last[1], modules, time - last[0])
                turn = wrap(angles[-1] - last[2])
                if self._rolling(rested := rested or last[1], modules):
                    moved, rested = time, modules
                if isinstance(self.heading, LoggedPose) and time - moved > STILL_SECONDS:
                    turn = 0.0  # the wheels are still, so this is vision correcting the pose
                dx, dy = rotate(forward, left, heading + turn / 2)
                x, y, heading = x + dx, y + dy, wrap(heading + turn)
            last = time, modules, angles[-1]
            if time - given >= MIN_STEP:
                given = time
                yield time, (x, y, heading)

    def _rolling(self, before: Values, after: Values) -> bool:
        if self.wheels.channel.kind in wheels.SPEEDS:
            return True  # turning on the spot does not show in its two values
        if self.wheels.are_speeds:
            return any(abs(speed) > 0.01 for speed in after[::2])
        steps = zip(before[::2], after[::2], strict=False)
        return any(abs(b - a) > FLICKER for a, b in steps)


Source = DeadReckoning | LoggedPose


def wanted(key: str, kind: str) -> bool:
    named = is_called(key, ODOMETRY) or is_called(key, LOOP_CLOCK)
    return named or wheels.wanted(key, kind) or poses.wanted(key, kind)


def choose(log: Log, key: str | None, gyro_key: str | None) -> tuple[Source, list[Choice]]:
    """The two keys are the user's, if given."""
    fused = poses.robot_poses(log)
    pose = fused[0] if fused else None
    own = log.find(SETUP) and log.find(ODOMETRY, ("struct:Pose2d",))
    if own and key is None and gyro_key is None:
        why = "Tagshot's own, from the wheels and gyro alone"
        return LoggedPose(own), [Choice("odometry", own.key, "high", why)]
    gyros = [_named_gyro(log, gyro_key, pose)] if gyro_key else poses.gyros(log, pose)
    # With no turning to check it by, a plain number's unit is only a guess.
    sure = [g for g in gyros if g.checked or g.channel.kind.startswith("struct") or gyro_key]
    headings: list[Gyro | LoggedPose] = [*sure, *fused, *gyros]
    heading = next(iter(headings), None)
    clocks = [log.find(name, ("int64", "double")) for name in (LOOP_CLOCK, "DriveState/Timestamp")]
    clock = next((c for c in clocks if c and c.key.count("/") <= 2), None)
    rolled = [DeadReckoning(w, heading, clock) for w in wheels.find(log)] if heading else []
    measured = [r for r in rolled if not words(r.channel.key) & NOT_MEASURED]
    # Chassis speeds come last, since many teams log them in the field's frame.
    ranked: list[Source] = [r for r in measured if r.channel.kind not in wheels.SPEEDS]
    ranked += [*fused, *(r for r in measured if r.channel.kind in wheels.SPEEDS)]
    if key:
        source = _named(log, key, rolled, ranked)
    elif found := next((s for s in ranked if _follows(s, pose)), None):
        source = found
    else:
        raise UsageError(
            f"no odometry in {log.path}: it needs a pose, or swerve modules and a gyro. "
            f"Choose a key with --odometry. {_any_poses(log, ranked)}"
        )
    others = tuple(flag("--odometry", s.channel.key) for s in ranked if s.channel != source.channel)
    return source, _explain(source, others, gyros)


def _follows(source: Source, pose: LoggedPose | None) -> bool:
    """False if the wheels and the robot's own pose clearly tell of different driving."""
    if isinstance(source, LoggedPose) or pose is None:
        return True

    def agreements() -> Iterator[bool]:
        earlier = 0.0, 0.0
        for a, b, before, after in poses.windows(pose, source):
            if len(before) == 3:
                seen = rotate(b[0] - a[0], b[1] - a[1], -a[2])
                rolled = rotate(after[0] - before[0], after[1] - before[1], -before[2])
                far = math.hypot(*seen)
                driving = far > 0.1 and math.dist(seen, earlier) < far / 2  # vision only jitters
                if driving or math.hypot(*rolled) > 0.1:
                    yield math.dist(seen, rolled) < 0.3 * far + 0.02
                earlier = seen

    agreed = list(islice(agreements(), PLENTY))
    return len(agreed) < ENOUGH or sum(agreed) > len(agreed) / 3


def _explain(source: Source, others: tuple[str, ...], gyros: list[Gyro]) -> list[Choice]:
    key = source.channel.key
    if isinstance(source, LoggedPose):
        if poses.is_named_odometry(key):
            return [Choice("odometry", key, "medium", "a pose named as odometry", others)]
        why = "the robot's own pose: any vision in it is counted twice, so residuals look small"
        return [Choice("odometry", key, "low", why, others)]
    trust = "medium" if source.wheels.are_speeds or "assumed" in source.wheels.what else "high"
    heading = source.heading
    if isinstance(heading, Gyro):
        why = f"a gyro, in {heading.unit}" + ("" if heading.checked else "; not checked")
        turn_trust = "high" if heading.checked else "medium"
    else:
        why = "no gyro was found, so the pose's turns while the wheels roll; they include vision"
        turn_trust = "medium"
    rest = tuple(flag("--gyro", g.channel.key) for g in gyros if g is not heading)
    return [
        Choice("odometry", key, trust, f"{source.wheels.what}, free of vision", others),
        Choice("heading", heading.channel.key, turn_trust, why, rest),
    ]


def _named(log: Log, key: str, rolled: list[DeadReckoning], ranked: list[Source]) -> Source:
    channel = log.find(key)
    if source := next((r for r in rolled if r.channel is channel), None):
        return source
    if channel and channel.kind in poses.POSES:
        pose = LoggedPose(channel)
        if not pose.is_pose:
            raise UsageError(f"{channel.key} is not a pose: expected [x, y, heading]")
        return pose
    problem = f"{channel.key} is a {channel.kind}" if channel else f"no data under {key}"
    if any(w.channel is channel for w in wheels.find(log)):
        raise UsageError(f"{key} holds wheels, which need a heading too: name one with --gyro")
    raise UsageError(f"{problem}; choose a key with --odometry. {_any_poses(log, ranked)}")


def _any_poses(log: Log, ranked: list[Source]) -> str:
    typed = [key for key, kind in log.kinds.items() if kind == "struct:Pose2d"]
    return candidates({*typed, *(source.channel.key for source in ranked)})


def _named_gyro(log: Log, key: str, pose: LoggedPose | None) -> Gyro:
    channel = log.find(key, poses.ANGLES)
    if channel is None:
        keys = [k for k, kind in log.kinds.items() if kind in poses.ANGLES]
        likely = [k for k in keys if words(k) & poses.ANGLE_WORDS]
        raise UsageError(
            f"no angle under {key}; choose a key with --gyro. {candidates(likely or keys)}"
        )
    if gyro := poses.as_gyro(channel, pose):
        return gyro
    raise UsageError(f"{channel.key} does not turn with the robot's pose, in any unit")
