"""One match in one world, and what it shows about the robot's shots and alerts."""

import math
import re
from typing import Any, NamedTuple

from config.load import load_robot
from lib.game import Alliance
from lib.game.simulated.referee import AUTO, PAUSE
from sim.full_match import play
from sim.match import Match
from sim.world.spec import PLAIN, WorldSpec
from tools.match.command import summarise
from tools.robot_choice import without_saved_files

KEPT = ("score", "hub_shots", "fouls", "brownouts", "contact_s", "pose_rms_m")


class Trial(NamedTuple):
    world: str
    robot: str | None
    seed: int
    alliance: str


def play_trial(trial: Trial) -> dict[str, Any]:
    config, alliance = load_robot(trial.robot), Alliance(trial.alliance)
    with without_saved_files(), Match(config, alliance, trial.seed, world=trial.world) as match:
        summary, spec = summarise(play(match, trial.seed)), match.world.spec
    turret_cameras = [camera.name for camera in config.vision.cameras if camera.on_turret]
    return trial._asdict() | measure(summary, spec, config.turret is not None, turret_cameras)


def measure(
    summary: dict[str, Any], spec: WorldSpec, has_turret: bool, turret_cameras: list[str]
) -> dict[str, Any]:
    """`summary` is the JSON of `tagshot match`."""
    hub = [shot for shot in summary["shots"] if shot["target"] == "hub"]
    alarms = [alert for alert in summary["alerts"] if alert["level"] != "info"]
    times = sorted(each.at for each in spec.events if each.kind == "turret_slip" and has_turret)
    slips = [
        {
            "misses": sum(start <= shot["t"] < end and not shot["scored"] for shot in hub),
            "named": any(
                start <= alarm["t"] < end and alarm["text"].startswith("Turret") for alarm in alarms
            ),
        }
        for start, end in zip(times, [*times[1:], math.inf], strict=False)
    ]
    true_alarms = true_alarm_patterns(spec, turret_cameras)
    return {key: summary[key] for key in KEPT} | {
        "hits": sum(shot["scored"] for shot in hub),
        "auto_hits": sum(shot["scored"] and shot["t"] < AUTO + PAUSE for shot in hub),
        "slips": slips,
        "false_alerts": sorted(
            {
                alarm["text"]
                for alarm in alarms
                if not any(re.match(pattern, alarm["text"]) for pattern in true_alarms)
            }
        ),
    }


def true_alarm_patterns(spec: WorldSpec, turret_cameras: list[str]) -> list[str]:
    """How an alert about each real fault begins. Any other warning or error blames a sound part."""
    build, cameras, kinds = spec.build, spec.cameras, {event.kind for event in spec.events}
    bent = {*cameras.named, *(each.camera or "" for each in spec.events if each.kind == "knock")}
    crooked = cameras.mount_deg > PLAIN.cameras.mount_deg or cameras.mount_m > PLAIN.cameras.mount_m
    faults = {
        "Turret was": build.turret_zero_deg,
        "Turret slipped": "turret_slip" in kinds,
        "Turret .* or its camera": crooked or bent.intersection(turret_cameras),
        r"Camera \S+ (is not where|points)": crooked,  # but a crooked mount has not been knocked
        "Pictures are": cameras.unreported_latency_s,
        "Launcher needs": build.launcher_kv != 1,
        "Wheels roll": build.wheel_radius not in (None, 1),
        "Pigeon reads": build.pigeon_tilt_deg,
        "Drivetrain takes": build.drive_lag_s,
        "Battery is weak|Brownout": spec.battery != PLAIN.battery,
        ".* jam": "jam" in kinds,
    }
    return [pattern for pattern, real in faults.items() if real] + [
        f"Camera {re.escape(name)} " for name in bent
    ]
