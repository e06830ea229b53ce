"""The pit check's order, and its checks of the cameras and the gimbal."""

import math
from collections.abc import Sequence
from functools import partial

from subsystems.parts import Parts

from commands.pit.check_shooter import check_hood, check_turret, check_wheels
from commands.pit.check_swerve import check_driving, check_steering
from commands.pit.results import Results
from commands.pit.routine import Routine, together, wait
from lib.camera import Camera
from lib.gimbal.messages import BOOT_TIMEOUT
from lib.maths import clamp
from subsystems.gimbal.gimbal import Gimbal

GIMBAL_SWING = math.radians(20)


def pit_check(parts: Parts, cameras: Sequence[Camera], results: Results) -> Routine[str]:
    results.clear()
    # The turret's camera must not be carried about while it measures the turret.
    yield from check_turret(parts, cameras, results)
    yield from together(
        check_steering(parts, results),
        check_hood(parts, results),
        check_wheels(parts, results),
        *([check_gimbal(parts, parts.gimbal, results)] if parts.gimbal else []),
        *(check_camera(parts, camera.name, results) for camera in cameras),
    )
    yield from check_driving(parts, results)
    return results.finish()


def check_camera(parts: Parts, name: str, results: Results) -> Routine[None]:
    localization = parts.localization
    if (yield from wait(parts, 3.0, until=lambda: not localization.online(name))):
        results.add(name, "FAIL", "no heartbeat: check its power, cable and hostname")
    else:
        results.add(name, "PASS", "answers")


def check_gimbal(parts: Parts, gimbal: Gimbal, results: Results) -> Routine[None]:
    head = gimbal.head
    if command := gimbal.getCurrentCommand():
        command.cancel()
    yield from wait(parts, BOOT_TIMEOUT, until=lambda: gimbal.connected or not gimbal.link.is_open)
    level = gimbal.config.search_pitch
    for pan, pitch in ((GIMBAL_SWING, level + GIMBAL_SWING), (0.0, level)):
        aim = partial(gimbal.aim, clamp(pan, *head.pan_range), pitch)
        if not (yield from wait(parts, 2.5, aim, lambda: gimbal.connected and head.settled)):
            problem = gimbal.hindrance or "it did not reach its target"
            results.add("Gimbal", "FAIL", problem)
            head.hold()
            break
    results.add("Gimbal", "PASS", "answers, and both servos reach their targets")
    if gimbal.camera.present:
        if (yield from wait(parts, 1.0, until=lambda: gimbal.can_see)):
            results.add("Gimbal camera", "PASS", "sends pictures")
        else:
            results.add("Gimbal camera", "FAIL", "its coprocessor sends no pictures")
