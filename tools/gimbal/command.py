"""`tagshot gimbal`: checks a gimbal on the bench, through the driver that the robot uses."""

import argparse
import math
import time
from collections.abc import Iterator

from hardware.gimbal.link import GimbalLink
from hardware.gimbal.port import UsbPort
from lib.gimbal import messages as wire
from tools.gimbal.arguments import between
from tools.report import Report, UsageError

ANSWER_TIMEOUT = wire.BOOT_TIMEOUT  # opening the port may restart it
MOVE_TIMEOUT = wire.MOVE_TIMEOUT
ARRIVED, STILL = 1.0, 0.13  # degrees
SETTLE_TIME, STUCK_TIME = 0.1, 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    info = actions.add_parser("info", help="show its firmware version and serial number")
    imu = actions.add_parser("imu", help="show one reading of its IMU")
    move = actions.add_parser("move", help="move to PAN TILT, and show where it measures itself")
    pan, tilt = between(-180, 180), between(wire.MIN_TILT, wire.MAX_TILT)
    move.add_argument("pan", type=pan, metavar="PAN", help="degrees to the right, -180 to 180")
    move.add_argument("tilt", type=tilt, metavar="TILT", help="degrees, -90 to 120")
    for level in (parser, info, imu, move):  # the options may come before or after the action
        unset = None if level is parser else argparse.SUPPRESS
        level.add_argument("--port", metavar="DEV", default=unset, help="like COM5 or /dev/ttyUSB0")
        level.add_argument("--json", action="store_true", default=unset, help="print JSON")


def run(args: argparse.Namespace) -> Report:
    if not args.port:
        raise UsageError("name the gimbal's port, like --port COM5 or --port /dev/ttyUSB0")
    port = UsbPort(args.port)
    link = GimbalLink(lambda: port)
    try:
        if args.action == "move":
            return move(link, args.port, args.pan, args.tilt)
        return info(link, args.port) if args.action == "info" else imu(link, args.port)
    finally:
        port.close()
        port.wait_until_closed()


def loops(link: GimbalLink, port: str, *needed: int) -> Iterator[float]:
    """Keeps the link going until the gimbal refuses a `needed` request, or takes too long."""
    start = time.perf_counter()
    while (now := time.perf_counter()) < start + ANSWER_TIMEOUT:
        link.update(now)
        for request in needed:
            if request in link.refused:
                raise UsageError(f"gimbal on {port}: {link.refused[request]}")
        if not link.is_open:
            raise UsageError(f"gimbal on {port}: {link.problem}")
        yield now
        time.sleep(0.02)
    if link.complaint:
        raise UsageError(f"gimbal on {port}: no good answer: {link.complaint}")
    sent = " It sends bytes, but no good frames." if link.decoder.skipped else ""
    raise UsageError(f"no answer from a gimbal on {port}.{sent} Check its power and its firmware")


def info(link: GimbalLink, port: str) -> Report:
    found = next(link.info for _ in loops(link, port, wire.GET_INFO) if link.info)
    rows = {
        "Firmware": found.version,
        "Active slot": found.active_slot or "unknown",
        "Slot A": found.version_a or "empty",
        "Slot B": found.version_b or "empty",
        "Serial number": found.serial_number,
        "Model id": found.model_id,
    }
    lines = (
        f"{name:<15}{'not reported' if value is None else value}" for name, value in rows.items()
    )
    return Report({"version": found.version} | found._asdict(), "\n".join(lines))


def imu(link: GimbalLink, port: str) -> Report:
    found = next(link.imu for _ in loops(link, port, wire.GET_IMU) if link.imu)
    data = {
        "roll": round(found.roll, 4),
        "pitch": round(found.pitch, 4),
        "yaw": round(found.yaw, 4),
        "acceleration_mg": [round(value, 4) for value in found.acceleration],
        "turn_rate_dps": [round(value, 4) for value in found.turn_rate],
        "magnetometer": found.magnetometer,
    }
    lines = (
        f"Roll {found.roll:z.2f}, pitch {found.pitch:z.2f}, yaw {found.yaw:z.2f} degrees"
        " (yaw counts from power-on; it is not a compass)",
        "Acceleration  {:.0f}, {:.0f}, {:.0f} milli-g".format(*found.acceleration),
        "Turn rate     {:.2f}, {:.2f}, {:.2f} deg/s".format(*found.turn_rate),
        "Magnetometer  {}, {}, {}".format(*found.magnetometer),
    )
    return Report(data, "\n".join(lines))


def measure(link: GimbalLink, port: str, pan: float, tilt: float) -> wire.Position:
    """Asks for the move until a reply comes, which is the only way to read the position."""
    link.positions.clear()
    next_try = -math.inf
    for now in loops(link, port, wire.ENTER_TRACKING, wire.MOVE):
        if link.positions:
            break
        if now >= next_try and link.move(pan, tilt):
            next_try = now + 0.3
    return link.positions[-1][1]


def let_off(link: GimbalLink, found: wire.Position, pan: float, tilt: float) -> None:
    """Makes the servos' target the place where they are, or they would push for ever."""
    link.move(pan if found.pan is None else found.pan, tilt if found.tilt is None else found.tilt)
    time.sleep(0.05)  # for the bytes to leave before the port closes


def travel(link: GimbalLink, port: str, pan: float, tilt: float) -> tuple[wire.Position, bool]:
    """Where the move ended, and whether it arrived. Ctrl-C ends it too."""
    found, arrived = measure(link, port, pan, tilt), False
    start = still_since = time.perf_counter()  # from its first answer: it may have had to boot
    rest = (math.inf, math.inf)
    try:
        while True:
            now = time.perf_counter()
            # A servo that does not answer cannot be waited for.
            here = (
                pan if found.pan is None else found.pan,
                tilt if found.tilt is None else found.tilt,
            )
            if math.dist(here, rest) > STILL:
                rest, still_since = here, now
            answered = found.pan is not None and found.tilt is not None
            arrived = answered and math.dist(here, (pan, tilt)) < ARRIVED
            still = now - still_since > (SETTLE_TIME if arrived else STUCK_TIME)
            if still or now - start > MOVE_TIMEOUT:
                return found, arrived
            found = measure(link, port, pan, tilt)
    finally:
        if not arrived:
            let_off(link, found, pan, tilt)


def move(link: GimbalLink, port: str, pan: float, tilt: float) -> Report:
    found, arrived = travel(link, port, pan, tilt)
    measured = {"pan": found.pan, "tilt": found.tilt}
    data = {
        name: None if angle is None else round(angle, 2) + 0.0 for name, angle in measured.items()
    }
    text = ", ".join(
        f"{name} " + ("unknown (its servo does not answer)" if angle is None else f"{angle:z.1f}")
        for name, angle in measured.items()
    )
    verdict = "Arrived" if arrived else f"DID NOT ARRIVE at pan {pan:g}, tilt {tilt:g}"
    advice = "" if arrived else ". It has stopped pushing. Check for a snag or a loose servo lead"
    loads = {"pan_load": found.pan_load, "tilt_load": found.tilt_load}
    return Report(
        data | loads | {"arrived": arrived}, f"{verdict}. Measured in degrees: {text}{advice}"
    )
