"""Pit checks of the five mechanisms.

A reversed motor's own encoder agrees with it, so direction takes other evidence: the turret's
camera, and the hood's rest stop. The launcher and the rollers have none.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from statistics import median

from subsystems.parts import Parts

from commands.pit.results import Results
from commands.pit.routine import Routine, loops, wait
from lib.camera import Camera
from lib.maths import clamp, wrap
from subsystems.mechanism import Mechanism

TURRET_SWING, TURRET_TOLERANCE = math.radians(15), math.radians(1.5)
LAUNCHER_RPS = 20.0  # slow enough to stand beside
ROLLER_VOLTS = 2.0
ROLLER_SPEED = 30.0  # rad/s of the motor: a third of a free Kraken's at those volts
DEAD = "dead, jammed or unplugged from its controller"


def on_bus(mechanism: Mechanism, results: Results) -> bool:
    if not mechanism.working:
        results.add(mechanism.getName(), "FAIL", "off the CAN bus, or has not taken its settings")
    return mechanism.working


def check_turret(parts: Parts, cameras: Sequence[Camera], results: Results) -> Routine[None]:
    turret, config = parts.turret, parts.turret.config
    home = clamp(turret.angle, config.min_angle, config.max_angle)
    goals = [
        clamp(home + swing, config.min_angle, config.max_angle)
        for swing in (0.0, TURRET_SWING, -TURRET_SWING, 0.0)
    ]
    seen: dict[int, list[tuple[float, float]]] = defaultdict(list)  # turret angle, tag's bearing
    for goal in goals:
        before = turret.angle
        for elapsed in loops(parts, 1.2):
            if not on_bus(turret, results):
                return
            turret.aim(goal)
            if elapsed > 0.8 and turret.angle_known:
                for tag, bearing in _bearings(parts, cameras):
                    seen[tag].append((turret.angle, bearing))
            yield
        if abs(miss := turret.angle - goal) > TURRET_TOLERANCE:
            turret.stop()
            moved = abs(turret.angle - before) > TURRET_TOLERANCE
            reason = f"stops {math.degrees(abs(miss)):.1f} deg off its target"
            results.add("Turret", "FAIL", reason if moved else f"does not move: {DEAD}")
            return
    turret.stop()
    turned = _true_share(list(seen.values()))
    if turned is None:
        results.add("Turret", "WATCH", "reaches its targets. No tag in view: did it go left first?")
    elif turned < -0.5:
        results.add("Turret", "FAIL", "inverted: its camera turned the other way")
    elif abs(turned - 1) > 0.15:
        reason = f"its camera turned {turned:.0%} as far as its motor says: check ratio and belt"
        results.add("Turret", "FAIL", reason)
    else:
        results.add("Turret", "PASS", "reaches its targets, and its camera agrees")


def _bearings(parts: Parts, cameras: Sequence[Camera]) -> list[tuple[int, float]]:
    forward, left = parts.turret.config.pivot
    return [
        (seen.tag, math.atan2(seen.y - left, seen.x - forward))
        for camera in cameras
        if camera.on_turret
        for seen in parts.localization.sightings(camera.name)
    ]


def _true_share(tracks: list[list[tuple[float, float]]]) -> float | None:
    """How far the turret turns for each radian that it reports.

    A tag stays put on the robot's bearings only if the reported angle is true.
    """
    shares = [
        1 - wrap(other_bearing - bearing) / (other_angle - angle)
        for track in tracks
        for angle, bearing in track[::4]
        for other_angle, other_bearing in track[::4]
        if other_angle - angle > TURRET_SWING / 2
    ]
    return median(shares) if shares else None


def check_hood(parts: Parts, results: Results) -> Routine[None]:
    hood, config = parts.hood, parts.hood.config
    for goal in ((config.min_angle + config.max_angle) / 2, config.min_angle):
        before = hood.angle
        yield from wait(parts, 0.4, partial(hood.aim, goal))
        stuck = not hood.is_at(goal) and hood.is_at(before)
        yield from wait(parts, 0.0 if stuck else 1.0, partial(hood.aim, goal))
        if not on_bus(hood, results) or not hood.is_at(goal):
            reason = f"stops {math.degrees(abs(hood.angle - goal)):.1f} deg off its target"
            if stuck:
                reason = f"does not move: inverted and pushing on its rest stop, or {DEAD}"
            results.add("Hood", "FAIL", reason)
            break
    hood.stop()
    results.add("Hood", "PASS", "lifts off its rest stop and reaches its targets")


def check_wheels(parts: Parts, results: Results) -> Routine[None]:
    """One at a time, so that one person can watch all three, and a forgotten ball is not fired."""
    for roller in (parts.intake, parts.feeder):
        yield from wait(parts, 1.5, partial(roller.set_voltage, ROLLER_VOLTS))
        turning = roller.velocity * roller.config.motor.ratio > ROLLER_SPEED
        roller.stop()
        if on_bus(roller, results) and not turning:
            results.add(roller.getName(), "FAIL", f"does not turn: {DEAD}")
        results.add(roller.getName(), "WATCH", "turns. Would it move fuel toward the launcher?")
    launcher = parts.launcher
    rps = min(LAUNCHER_RPS, launcher.config.max_rps)
    yield from wait(parts, 2.5, partial(launcher.spin, rps))
    if on_bus(launcher, results) and not launcher.is_at_speed(rps):
        reason = f"holds {launcher.rps:.1f} rps when asked for {rps:.0f}: check its gains and belt"
        results.add("Launcher", "FAIL", reason if launcher.rps > 1 else f"does not turn: {DEAD}")
    launcher.stop()
    results.add("Launcher", "WATCH", "holds its speed. Would it throw the ball out?")
