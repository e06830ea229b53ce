"""Builds the subsystems, binds the gamepads, offers the autos, and orders each loop."""

import wpilib
from wpilib.event import EventLoop

from commands.autos import Autos
from commands.dashboard import Dashboard
from commands.driver_aids import DriverAids
from commands.driving import Sticks
from commands.gimbal import GimbalControls
from commands.pit import PitTools
from commands.shooting.bindings import bind_shooter
from commands.shooting.shooter import Shooter
from commands.shooting.tuning import ShotTuning
from constants import RobotConfig
from hardware.gamepad import Gamepad
from hardware.interfaces import Devices
from runtime.faults import Faults
from runtime.loop import Loop, Step
from runtime.scheduler import GuardedScheduler
from subsystems.health import Health
from subsystems.parts import Parts


class RobotContainer:
    def __init__(self, config: RobotConfig, devices: Devices) -> None:
        self.faults = Faults()
        self.scheduler = GuardedScheduler.install(self.faults)
        self.parts = parts = Parts(config, devices)
        self._bindings = EventLoop()
        self.driver = Gamepad(0, config.drive.deadband, self._bindings)
        self.operator = Gamepad(1, config.drive.deadband, self._bindings)

        self.shooter = shooter = Shooter(config, parts, self.operator)
        self.tuning = ShotTuning(shooter)
        bind_shooter(shooter, self.tuning, self.driver, self.operator)
        self.sticks = Sticks(
            self.driver, parts.drivetrain, parts.match, lambda: shooter.orchestrator.firing
        )
        self.aids = DriverAids(config, parts, shooter, self.sticks)
        self.gimbal_controls = GimbalControls(parts.gimbal) if parts.gimbal else None

        self.dashboard = Dashboard(parts, shooter)
        self.autos = Autos(config, parts, shooter, self.dashboard.field)
        self.pit = PitTools(config, parts)
        self.health = Health(parts, self.driver, self.operator)
        self._mode: str | None = None  # one that the next loop has yet to start
        self._loop = Loop(config.period, self.faults, *self._steps(devices))

    def loop(self) -> None:
        self._loop.run(wpilib.Timer.getFPGATimestamp())

    def change_mode(self, mode: str) -> None:
        self._mode = mode

    def close(self) -> None:
        self._bindings.clear()
        self.tuning.close()
        self.pit.close()
        self.autos.close()
        if self.gimbal_controls:
            self.gimbal_controls.close()
        self.parts.close()

    def _steps(self, devices: Devices) -> tuple[dict[str, list[Step]], list[tuple[float, Step]]]:
        """Every loop's stages in order, then the slow jobs with the seconds between their runs."""
        parts, match, gimbal = self.parts, self.parts.match, self.parts.gimbal
        stages = {
            "Read": [
                Step("Driver Station", match.update),
                Step("Battery", self.health.check_battery),
                Step("Drivetrain", parts.drivetrain.update),
                Step("Motors", lambda now: devices.refresh_motors()),
                *(Step(each.getName(), each.update) for each in parts.mechanisms),
            ],
            "Pose": [Step("Localization", parts.locate)],
            "Commands": [
                Step("Mode change", self._start_mode),
                Step("Driver's gamepad", lambda now: self.driver.update(now, match.teleop)),
                Step("Operator's gamepad", lambda now: self.operator.update(now, match.teleop)),
                Step("Shooter", self.shooter.update),
                Step("Scheduler", lambda now: self.scheduler.run()),
            ],
            "Publish": [Step("Dashboard", self.dashboard.publish_gate)],
        }
        if gimbal and self.gimbal_controls:
            stages["Pose"] += [
                Step("Gimbal", lambda now: gimbal.update(now, match.enabled)),
                Step("Gimbal controls", self.gimbal_controls.update),
            ]
        slow = [
            (0.1, Step("Dashboard", self.dashboard.publish_field)),
            (0.2, Step("Dashboard", self.dashboard.publish_shooter)),
            (0.2, Step("Autos", self.autos.update)),
            (0.2, Step("Health", self.health.check_often)),
            (1.0, Step("Health", self.health.check_seldom)),
            (0.5, Step("Shot tuning", self.tuning.update)),
            (1.0, Step("Faults", self.faults.update)),
        ]
        return stages, slow

    def _start_mode(self, now: float) -> None:
        """Runs after the inputs are read, so an auto starts from this loop's pose and alliance."""
        mode, self._mode = self._mode, None
        if mode is None:
            return
        self.scheduler.cancelAll()
        self.parts.stop()
        if mode == "auto":
            self.autos.start()
        elif mode == "test":
            self.pit.schedule()
