"""Run inside another team's copy of the project."""

import json
import math
import os
import socket
import sys
import threading
import time
from pathlib import Path

START = (6.0, 1.9, 0.0)


def drive_and_turn(sim, wait):
    """How the robot truly moves at full stick, beside what its wheels report."""
    body, state = sim.world.chassis, sim.container.state
    sim.place(*START)
    sim.set_mode("teleop")
    yield from wait(0.5)
    sim.driver.sticks(forward=1)
    yield from wait(1.0)
    found = {"speed": math.hypot(body.vx, body.vy)}
    found["wheel_speed"] = math.hypot(state.odometry.vx, state.odometry.vy)
    sim.driver.sticks()
    yield from wait(0.8)
    sim.driver.sticks(turn_left=1)
    yield from wait(1.0)
    found |= {"turn_rate": body.omega, "asked_turn_rate": sim.config.drive.max_turn_rate}
    return found | {"corner": body.modules[0][:3]}


def on_phoenix(live):
    live.set_mode("disabled")
    yield from live.wait(1.0)
    found = yield from drive_and_turn(live, live.wait)
    modules = live.simulation.hardware.swerve.drivetrain.modules
    found["ids"] = [module.drive_motor.device_id for module in modules]
    return found | {"bus": modules[0].drive_motor.network.name}


def both_back_ends():
    from sim.match import Match
    from sim.phoenix.live import run_on_phoenix

    with Match() as match:
        try:
            next(drive_and_turn(match, lambda seconds: match.run(seconds) or ()))
        except StopIteration as finished:
            lockstep = finished.value
    Path(".found.json").write_text(json.dumps([lockstep, run_on_phoenix(on_phoenix)]))


def robotpy_sim():
    """`robotpy sim --nogui`, on a free port, until the power is cut a few seconds in."""
    import hal
    import ntcore
    import robotpy.main

    network = ntcore.NetworkTableInstance.getDefault()

    def cut_power():
        while not network.getTopic("/Robot/Pose").exists():
            time.sleep(0.1)
        first = ntcore._now()
        while network.getEntry("/Drive/Odometry").getLastChange() < first + 5e6:
            time.sleep(0.1)
        os._exit(0)

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    hal.initialize(500, 0)
    network.startServer("networktables.json", "127.0.0.1", 0, port)
    threading.Thread(target=cut_power, daemon=True).start()
    sys.argv = ["robotpy", "sim", "--nogui"]
    robotpy.main.main()


if __name__ == "__main__":
    globals()[sys.argv[1]]()
