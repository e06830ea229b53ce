"""`tagshot coprocessor`: the gimbal's camera and the radar page, until it is interrupted."""

import argparse
import contextlib
import importlib.util
import logging
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

from tools.gimbal.arguments import between, whole_between
from tools.report import UsageError

NT_PORT = 5810
EXTRA_MODULES = ("cv2", "flask", "waitress")


def server_address(text: str) -> tuple[str, int]:
    match = re.fullmatch(r"([\w.-]+)(?::(\d{1,5}))?", text, re.ASCII)
    if not match or not 1 <= int(match[2] or NT_PORT) <= 65535:
        raise argparse.ArgumentTypeError(f"expected HOST or HOST:PORT, not {text!r}")
    return match[1], int(match[2] or NT_PORT)


def picture_size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{2,4})[xX](\d{2,4})", text)
    if not match or min(int(match[1]), int(match[2])) < 64:
        raise argparse.ArgumentTypeError(f"expected a size like 960x600, not {text!r}")
    return int(match[1]), int(match[2])


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    # fmt: off
    add("--server", type=server_address, default="127.0.0.1", metavar="HOST",
        help="the robot, like 10.TE.AM.2, or HOST:PORT (default: 127.0.0.1, a simulator)")
    add("--camera", default="0", metavar="DEV|FILE|sim",
        help="a camera's number or device, a picture or video file, or sim (default: 0)")
    add("--host", default="127.0.0.1",
        help="where the page listens; 0.0.0.0 lets other computers in (default: 127.0.0.1)")
    add("--port", type=whole_between(0, 65535), default=5805,
        help="the page's port; 0 takes any free one (default: 5805)")
    add("--with-robot", action="store_true", help="also start the simulated robot, in teleop")
    add("--nogui", action="store_true", help="with --with-robot: no simulator window")
    add("--size", type=picture_size, metavar="WxH",
        help="the mode to try first (default: 1920x1200, then 960x600, then 640x480)")
    add("--latency-ms", type=between(0, 500), default=20.0, metavar="MS",
        help="from a USB camera's exposure to its picture arriving (default: 20)")
    add("--decimate", type=whole_between(1, 8), default=2, metavar="N",
        help="higher is faster and sees less far (default: 2)")
    add("--min-margin", type=between(0, 255), default=22.0, metavar="N",
        help="drop tags with a lower decision margin (default: 22)")
    add("--min-contrast", type=whole_between(1, 255), default=30, metavar="N",
        help="ignore fainter edges; lower is slower, for dim pictures (default: 30)")
    add("--threads", type=whole_between(1, 64), default=1, metavar="N",
        help="for the detector (default: 1)")
    add("--blur", action="store_true", help="smooth each picture, for a noisy camera")
    add("--clahe", action="store_true", help="even out the contrast, for patchy light")
    add("--stream-mbps", type=between(0.1, 100), default=2.5, metavar="N",
        help="the most that the stream may use, for all viewers together (default: 2.5)")
    # fmt: on


def require_extra() -> None:
    if not all(map(importlib.util.find_spec, EXTRA_MODULES)):
        raise UsageError('this needs the coprocessor extra: pip install ".[coprocessor]"')


def run(args: argparse.Namespace) -> None:
    require_extra()
    if args.with_robot and args.server[0] not in ("127.0.0.1", "localhost"):
        raise UsageError("--with-robot runs the robot on this computer, so --server must name it")
    if not args.host:
        raise UsageError("--host is empty; use 0.0.0.0 to let other computers in")
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")  # a bad video gets our one line only
    from coprocessor.detector import DetectorSettings
    from coprocessor.service import Settings, running

    logging.basicConfig(format="%(message)s")
    settings = Settings(
        args.server, args.camera, args.host, args.port, args.size, args.latency_ms / 1000,
        args.blur, args.clahe, args.stream_mbps,
        DetectorSettings(args.decimate, args.min_margin, args.min_contrast, args.threads),
    )  # fmt: skip
    stopping = threading.Event()
    for name in ("SIGTERM", "SIGHUP"):  # Windows has no SIGHUP
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), lambda *_: stopping.set())
    with contextlib.ExitStack() as stack:
        address = stack.enter_context(running(settings))
        robot = None
        if args.with_robot:
            robot = stack.enter_context(simulated_robot(args.server[1], args.nogui))
        print(f"The radar page is at {address}  (Ctrl+C stops it)", flush=True)
        while not stopping.wait(0.2):
            if robot and robot.poll() is not None:
                if robot.returncode:
                    raise UsageError(f"the simulated robot stopped with status {robot.returncode}")
                return


@contextlib.contextmanager
def simulated_robot(nt_port: int, nogui: bool) -> Iterator[subprocess.Popen[bytes]]:
    root = Path(__file__).resolve().parents[2]
    entry = root / "tagshot.py" if (root / "tagshot.py").exists() else root / "__init__.py"
    command = [sys.executable, str(entry), "sim", "--teleop", *(["--nogui"] if nogui else [])]
    environment = os.environ | {"TAGSHOT_NT_PORT": str(nt_port)}
    robot = subprocess.Popen(command, env=environment)
    try:
        yield robot
    finally:
        robot.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            robot.wait(timeout=3)
        robot.kill()
        robot.wait()
