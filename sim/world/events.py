"""Makes a world file's events happen, each at its time."""

import math
from collections import deque
from collections.abc import Sequence

from sim.cameras.limelights import SimLimelights
from sim.world.chassis import Chassis, Push
from sim.world.shooter import TrueShooter
from sim.world.spec import POWER_ON, Event


class Events:
    """Its clock reads -4 at power-on, waits just short of 0, and reads 0 at the first enable."""

    def __init__(
        self,
        events: Sequence[Event],
        time: float,
        chassis: Chassis,
        shooter: TrueShooter,
        cameras: SimLimelights,
        camera_names: Sequence[str],
    ) -> None:
        self.started_at: float | None = None  # when the robot was first enabled
        self._waiting = deque(sorted(events, key=lambda event: event.at))
        self._powered_at = time
        self._chassis, self._shooter, self._cameras = chassis, shooter, cameras
        self._bent = dict.fromkeys(camera_names, (0.0, 0.0))  # yaw and pitch from all knocks so far
        self._covered_until: dict[str, float] = {}

    def start(self, time: float) -> None:
        if self.started_at is None:
            self.started_at = time

    def clock(self, time: float) -> float:
        if self.started_at is None:
            return min(POWER_ON + time - self._powered_at, -1e-9)
        return time - self.started_at

    def step(self, time: float) -> None:
        clock = self.clock(time)
        while self._waiting and self._waiting[0].at <= clock:
            self._happen(self._waiting.popleft(), time)
        for name in [name for name, until in self._covered_until.items() if until <= clock]:
            del self._covered_until[name]
            self._cameras.restore(name)  # which also straightens it
            self._cameras.knock(name, *self._bent[name])

    def _happen(self, event: Event, time: float) -> None:
        cameras = [event.camera] if event.camera else list(self._bent)
        if event.kind == "turret_slip":
            self._shooter.slip_turret(math.radians(event.deg))
        elif event.kind == "jam":
            self._shooter.jam()
        elif event.kind == "push":
            self._chassis.pushes.append(Push(time, event.x_m, event.y_m, event.seconds))
        elif event.kind == "cover":
            for name in cameras:
                self._cameras.cover(name)
                before = self._covered_until.get(name, -math.inf)
                self._covered_until[name] = max(before, event.at + event.seconds)
        elif event.kind == "knock":
            for name in cameras:
                yaw, pitch = self._bent[name]
                bent = yaw + math.radians(event.yaw_deg), pitch + math.radians(event.pitch_deg)
                self._bent[name] = bent
                self._cameras.knock(name, *bent)
