"""All the subsystems, built from the constants and the devices."""

from constants import RobotConfig
from hardware.interfaces import Devices
from lib.field import Field
from lib.layout import Layout
from subsystems.drivetrain import Drivetrain
from subsystems.gimbal.gimbal import Gimbal
from subsystems.hood import Hood
from subsystems.launcher import Launcher
from subsystems.localization import Localization
from subsystems.match_state import MatchState
from subsystems.rollers import Feeder, Intake
from subsystems.turret import Turret


class Parts:
    def __init__(self, config: RobotConfig, devices: Devices) -> None:
        layout = Layout.official(config.layout)
        turret_camera = any(camera.on_turret for camera in config.vision.cameras)
        self.match = MatchState(Field(layout))
        self.drivetrain = Drivetrain(config.drive, devices.swerve)
        self.turret = Turret(config.turret, devices.turret, turret_camera)
        self.launcher = Launcher(config.launcher, devices.launcher)
        self.hood = Hood(config.hood, devices.hood)
        self.feeder = Feeder(config.feeder, devices.feeder)
        self.intake = Intake(config.intake, devices.intake)
        self.mechanisms = (self.turret, self.launcher, self.hood, self.feeder, self.intake)
        self.localization = Localization(config, layout, devices.swerve, self.turret.angle_at)
        self.gimbal: Gimbal | None = None
        if config.gimbal:
            self.gimbal = Gimbal(config.gimbal, self.localization.heading_at, devices.open_gimbal)

    def locate(self, now: float) -> None:
        match, drivetrain = self.match, self.drivetrain
        self.localization.update(now, drivetrain.odometry, match.enabled, match.side.forward)
        drivetrain.pose = self.localization.estimate

    def stop(self) -> None:
        self.drivetrain.stop()
        for mechanism in self.mechanisms:
            mechanism.stop()

    def close(self) -> None:
        self.localization.close()
        if self.gimbal:
            self.gimbal.close()
