"""The robot's gimbal code in real time behind a NetworkTables server, and a real coprocessor."""

import contextlib
import json
import re
import subprocess
import sys
import threading
import time
import urllib.error
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Child:
    """A process of its own, so that its clock and its NetworkTables are not the other tests'."""

    def __init__(self, *arguments, ready):
        self.process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=ROOT,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self.output = []
        for line in self.process.stdout:
            self.output.append(line)
            if match := re.search(ready, line):
                self.ready = match[0]
                break
        else:
            raise AssertionError("".join(self.output))
        threading.Thread(
            target=self.output.extend, args=(self.process.stdout,), daemon=True
        ).start()

    def tell(self, line):
        self.process.stdin.write(line + "\n")
        self.process.stdin.flush()

    def close(self):
        self.process.terminate()
        try:
            self.process.wait(timeout=20)
        finally:
            self.process.kill()


def start_robot(port, data):
    return Child("-m", "tests.gimbal.live", port, data, ready="robot ready")


def start_coprocessor(port, *options):
    arguments = ("coprocessor", "--server", f"127.0.0.1:{port}", "--port", "0", *options)
    return Child("tagshot.py", *arguments, ready=r"http://\S+/")


def call(url, values=None):
    """The status and the JSON. With `values`, it is a POST."""
    body = None if values is None else json.dumps(values).encode()
    request = urllib.request.Request(url, body, {"Content-Type": "application/json"})
    try:
        with NO_PROXY.open(request, timeout=20) as response:
            return response.status, json.load(response)
    except urllib.error.HTTPError as error:
        return error.code, json.load(error)


def be_the_robot(port, data):
    """Obeys lines on standard input: enable, disable, unplug, plug_in, or a turn rate."""
    import ntcore

    from tools.gimbal.rig import Rig

    orders = []
    threading.Thread(target=read, args=(orders,), daemon=True).start()
    with Rig(data=Path(data)) as rig:
        rig.x, rig.y = 1.6, 2.7
        ntcore.NetworkTableInstance.getDefault().startServer("", "127.0.0.1", 0, int(port))
        print("robot ready", flush=True)
        zero = time.perf_counter() - rig.now
        while True:
            while orders:
                order = orders.pop(0)
                if order == "quit":
                    return
                if order in ("enable", "disable"):
                    rig.enable(order == "enable")
                elif order in ("unplug", "plug_in"):
                    getattr(rig.world, order)()
                else:
                    rig.turn_rate = float(order)
            time.sleep(0.02)
            rig.period = time.perf_counter() - zero - rig.now
            rig.step()


def read(orders):
    with contextlib.suppress(OSError):
        for line in sys.stdin:
            orders.append(line.strip())
    orders.append("quit")


if __name__ == "__main__":
    be_the_robot(*sys.argv[1:])
