"""The gimbal's robot code on a turntable, with the emulator and a camera, stepped from a seed.

The benchmark and the tests use it. It leaves out the rest of the robot, so a run takes little more
than the time to draw and search its pictures.
"""

import contextlib
import os
import random
import tempfile
from collections import deque
from collections.abc import Callable
from pathlib import Path
from unittest import mock

import commands2
import hal
import ntcore
import wpilib
from wpilib import simulation

from commands.gimbal import GimbalControls
from config import Gimbal as GimbalConfig
from config.load import load_robot
from lib.gimbal import topics
from lib.gimbal.calibration import Calibration
from lib.gimbal.camera_frame import CameraFrame
from lib.history import History
from sim.gimbal.device import SimGimbal, TrueView
from sim.world.truth import Truth
from subsystems.gimbal.gimbal import Activity, Gimbal

PERIOD = 0.02

Eye = Callable[[TrueView, Calibration], CameraFrame]


class Rig:
    def __init__(
        self,
        eye: Eye | None = None,
        seed: int = 0,
        config: GimbalConfig | None = None,
        data: Path | None = None,
    ) -> None:
        self.eye, self.config = (
            eye,
            config or load_robot().gimbal or GimbalConfig(position=(0.25, 0.20, 0.45)),
        )
        self.x, self.y, self.heading, self.turn_rate = 2.0, 4.0, 0.0, 0.0
        self.period = PERIOD
        self.picture_period = 0.04
        self.latency = (0.03, 0.07)  # from exposure to the robot, in seconds
        self._random = random.Random(seed)
        self._cleanup = contextlib.ExitStack()
        self.data = data or Path(self._cleanup.enter_context(tempfile.TemporaryDirectory()))

        hal.initialize(500, 0)
        if not simulation.isTimingPaused():
            simulation.pauseTiming()
            self._cleanup.callback(simulation.resumeTiming)
        simulation.restartTiming()
        commands2.CommandScheduler.resetInstance()
        self.scheduler = commands2.CommandScheduler.getInstance()
        self.enable(True)
        self.now = wpilib.Timer.getFPGATimestamp()
        self._headings = History()
        self.world = SimGimbal(self.config, seed)
        with mock.patch.dict(os.environ, TAGSHOT_DATA=str(self.data)):
            self.gimbal = Gimbal(self.config, self._headings.at, self.world.open)
        self.controls = GimbalControls(self.gimbal)
        self._next_picture = 0.0
        self._on_the_way: deque[tuple[float, CameraFrame]] = deque()
        if eye:
            topic = ntcore.NetworkTableInstance.getDefault().getDoubleArrayTopic(topics.FRAME)
            self.frames = topic.publish()
            self._cleanup.callback(self.frames.close)

    def __enter__(self) -> "Rig":
        return self

    def __exit__(self, *error: object) -> None:
        self.scheduler.cancelAll()
        for part in (self.controls, self.gimbal, self.world):
            part.close()
        self.enable(False)
        commands2.CommandScheduler.resetInstance()
        self._cleanup.close()

    def enable(self, enabled: bool) -> None:
        self.enabled = enabled
        simulation.DriverStationSim.setDsAttached(True)
        simulation.DriverStationSim.setEnabled(enabled)
        simulation.DriverStationSim.notifyNewData()

    def step(self) -> None:
        self.step_world()
        self.step_robot()

    def step_world(self) -> None:
        simulation.stepTimingAsync(self.period)
        now = wpilib.Timer.getFPGATimestamp()
        self.heading += self.turn_rate * (now - self.now)
        self.now = now
        self._headings.add(now, self.heading)
        self.world.step(Truth(now, self.x, self.y, self.heading))
        if self.eye and now >= self._next_picture:
            self._next_picture = now + self.picture_period - 0.001
            frame = self.eye(self.world.view(), self.gimbal.store.calibration)
            self._on_the_way.append((now + self._random.uniform(*self.latency), frame))
        while self._on_the_way and self._on_the_way[0][0] <= now:
            self.frames.set(self._on_the_way.popleft()[1].pack())

    def step_robot(self) -> None:
        self.gimbal.update(self.now, self.enabled)
        self.controls.update(self.now)
        self.scheduler.run()

    def run(self, seconds: float) -> None:
        for _ in range(round(seconds / self.period)):
            self.step()

    def finish(self, command: commands2.Command, timeout: float = 60.0) -> Activity:
        self.scheduler.schedule(command)
        deadline = self.now + timeout
        while command.isScheduled() and self.now < deadline:
            self.step()
        return self.gimbal.activity
