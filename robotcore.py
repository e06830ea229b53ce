"""Builds the subsystems that every Tagshot robot has, and orders the loop.

A team's own subsystems and bindings go in robotcontainer.py, which builds on this.
"""

from collections.abc import Callable
from pathlib import Path

from commands2 import Command, Subsystem

from commands.autos.builder import PathPlannerLink
from commands.autos.chooser import Autos
from commands.autos.follow import PathDriver
from commands.calibration.coverage import Coverage
from commands.calibration.routine import CalibrationRoutine
from commands.gimbal import GimbalControls
from commands.shooter.shooter import Shooter
from commands.shooter.tuning import ShotTuning
from commands.test_mode.check import PitCheck
from commands.test_mode.controls import CALIBRATION, FIRST_POWER_ON, PIT_CHECK, PitTools
from commands.test_mode.fuel import FuelPath
from commands.test_mode.menu import measurements
from commands.test_mode.power_on.guide import FirstPowerOn
from commands.test_mode.results import Results
from config.calibration.apply import load_calibrated
from config.robot import RobotConfig
from hardware.devices import Devices
from hardware.inputs import Inputs
from lib.game import Field
from runtime.alerts import Notice
from runtime.calibration_status import CalibrationStatus
from runtime.dashboard import Dashboard
from runtime.faults import Faults
from runtime.gamepad import Gamepad
from runtime.health import Health
from runtime.loop import Loop, Step
from runtime.reader import Reader
from runtime.recorder import Recorder
from runtime.scheduler import GuardedScheduler
from runtime.state import RobotState
from runtime.waits import time_waits_by
from subsystems.battery_share import BatteryShare
from subsystems.drive.approach import Approach
from subsystems.drive.drivetrain import CHECK_PERIOD, Drivetrain
from subsystems.drive.sticks import Sticks
from subsystems.gimbal.gimbal import Gimbal
from subsystems.intake import Intake
from subsystems.mechanism.registry import Mechanisms
from subsystems.shooter.aiming import Aiming
from subsystems.shooter.camera_pose import CameraPose
from subsystems.shooter.feeder import Feeder
from subsystems.shooter.hood import FixedHood, build_hood
from subsystems.shooter.launcher import Launcher
from subsystems.shooter.planner import ShotPlanner
from subsystems.shooter.turret import Turret
from subsystems.shooter.turret_check import TurretCheck
from subsystems.shooter.turret_motion_check import TurretMotionCheck
from subsystems.vision.localization import Localization


class RobotCore:
    def __init__(
        self, config: RobotConfig, devices: Devices, calibration: Path | None = None
    ) -> None:
        """Everything is built from the constants as the `calibration` file corrects them."""
        typed, calibrated = config, load_calibrated(config, calibration)
        self.config = config = calibrated.config
        self.faults = Faults()
        self.scheduler = GuardedScheduler.install(self.faults)
        self.state = state = RobotState(Field(calibrated.layout))
        time_waits_by(state)
        self.driver = Gamepad(0, config.drive.deadband)
        self.operator = Gamepad(1, config.drive.deadband)
        self.dashboard = Dashboard(state)
        self._calibration = CalibrationStatus(typed, calibrated, self.dashboard, state)
        self.health = Health(state, self.driver, self.operator)

        self.recorder = Recorder(devices)
        noting = self.recorder.noting
        motors = {name: noting(name, motor) for name, motor in devices.motors.items()}
        swerve, servos = noting("swerve", devices.swerve), noting("hood", devices.servos)
        self.drivetrain = drivetrain = Drivetrain(config.drive, swerve, state)
        self.mechanisms = mechanisms = Mechanisms(config.mechanisms, motors, state)
        self.turret = turret = mechanisms.build("turret", Turret) if config.turret else None
        self.launcher = mechanisms.build("launcher", Launcher)
        self.hood = hood = build_hood(config.hood, mechanisms, servos, state)
        self.feeder = Feeder(config.full_feeder, mechanisms, state)
        self.intake = Intake(config.full_intake, mechanisms)
        self.battery = BatteryShare(self.launcher, state)
        drivetrain.affordable = self.battery.share

        turret_angle_at = turret.angle_at if turret else lambda time: 0.0
        self.localization = localization = Localization(
            config.vision,
            config.layout,
            devices.swerve,
            config.muzzle,
            turret_angle_at,
            calibrated.layout,
        )
        self.gimbal = self.gimbal_controls = None
        if config.gimbal:
            self.gimbal = Gimbal(config.gimbal, localization.heading_at, devices.open_gimbal)
            self.gimbal_controls = GimbalControls(self.gimbal)

        cameras = config.vision.cameras
        camera = CameraPose(cameras, config.facing, localization, turret, state)
        planner = ShotPlanner(
            config.shot,
            config.muzzle,
            config.launcher.max_rps,
            config.period,
            hood,
            camera,
            drivetrain,
            state,
        )
        self.aiming = Aiming(turret, self.launcher, hood, planner, camera, drivetrain, state)
        self.shooter = Shooter(
            self.aiming, self.feeder, self.operator, config.drive.deadband, state
        )
        self.tuning = ShotTuning(self.shooter)
        self.sticks = Sticks(
            self.driver,
            drivetrain,
            state,
            lambda: self.aiming.firing or bool(drivetrain.turn_limits),
        )
        self._turret_checks: list[TurretCheck | TurretMotionCheck] = []
        if turret and (name := next((each.name for each in cameras if each.on_turret), "")):
            self._turret_checks.append(TurretCheck(cameras, turret, localization, state))
            self._turret_checks.append(TurretMotionCheck(name, turret, localization, state))

        self._pathplanner = PathPlannerLink(self._path_driver(), localization)

        read_gimbal = self.gimbal.read if self.gimbal else None
        store = self.tuning.store
        self.reader = Reader(
            devices, self.faults, localization.read, read_gimbal, lambda: store.problems
        )
        self.recorder.start(typed, {"calibration": calibration, "trims": store.trim_path})
        self._signal_log = devices.signal_log
        self._on_mode: dict[str, Callable[[], object]] = {}
        self._mode = ""

    def finish(self, named_commands: dict[str, Command]) -> None:
        """Call it last, once every subsystem of your own has been built."""
        self.autos = Autos(
            self._path_driver(),
            named_commands,
            self.intake,
            self.localization,
            self.dashboard.field,
        )
        self.mechanisms.build_the_rest()
        self.pit = self._build_test_mode()
        self._on_mode = {"auto": self.autos.start, "test": self.pit.schedule}
        self._build_loop()

    def loop(self, inputs: Inputs | None = None) -> None:
        """Reads this loop's inputs, unless it is given a record of them."""
        try:
            self._loop.run_on(lambda: self._take(inputs or self.reader.read()))
        except Exception:
            self._record()
            self.recorder.write()  # so that the crash can be repeated
            raise
        self._record()

    def stop(self) -> None:
        self.drivetrain.stop()
        self.mechanisms.stop()
        self.hood.stop()

    def close(self) -> None:
        for part in (
            self.pit,
            self._practice,
            self.autos,
            self._pathplanner,
            self.tuning,
            self.gimbal_controls,
            self.gimbal,
            self.localization,
            self.reader,
            self.recorder,
        ):
            if part:
                part.close()

    def _path_driver(self) -> PathDriver:
        config, drivetrain, state = self.config, self.drivetrain, self.state
        approach = Approach(config.align, drivetrain, state)
        return PathDriver(config.auto, config.period, drivetrain, approach, state)

    def _build_test_mode(self) -> PitTools:
        state, drivetrain, mechanisms = self.state, self.drivetrain, self.mechanisms
        fuel, results = FuelPath(self.intake.rollers, self.feeder, self.launcher), Results()
        cameras, sightings = self.config.vision.cameras, self.localization.sightings
        check = PitCheck(
            state,
            drivetrain,
            mechanisms,
            fuel,
            self.hood,
            cameras,
            sightings,
            self.gimbal,
            results,
            self.localization.pictures,
        )
        coverage = Coverage(cameras, sightings, state)
        self._practice = CalibrationRoutine(
            drivetrain, self.aiming, self.feeder, coverage, self.dashboard, state
        )
        places = {name: place for name, place, _ in self.config.entries}
        beam = self.config.full_feeder.beam_break
        guide = FirstPowerOn(state, drivetrain, mechanisms, places, fuel, self.hood, beam, cameras)
        routines = {
            FIRST_POWER_ON: guide.run,
            PIT_CHECK: check.run,
            CALIBRATION: self._practice.run,
            **measurements(state, drivetrain, mechanisms, fuel, self._signal_log),
        }
        own = [each for each in vars(self).values() if isinstance(each, Subsystem)]
        held = [drivetrain, self.hood, self.feeder, self.intake, *mechanisms]
        held += [each for each in own if each.getDefaultCommand()]
        return PitTools(state, routines, results, held, self.stop)

    def _build_loop(self) -> None:
        """Every loop's stages in order, then the slow jobs, which take turns."""
        dashboard, hood = self.dashboard, self.hood
        stages = {
            "Read": [
                Step("Battery", self.health.check_battery),
                Step("Battery", self.battery.update),
                Step("Drivetrain", self.drivetrain.update),
                *(Step(each.title, each.update) for each in self.mechanisms),
                *([Step("Hood", hood.update)] if isinstance(hood, FixedHood) else []),
            ],
            "Pose": [
                Step("Localization", self.locate),
                Step("Pose check", self.state.check_pose),
                *(Step("Turret check", each.update) for each in self._turret_checks),
                *([Step("Gimbal", self._serve_gimbal)] if self.gimbal else []),
            ],
            "Commands": [
                Step("Mode change", self._start_mode),
                Step("Shooter", self.shooter.update),
                Step("Scheduler", lambda now: self.scheduler.run()),
                Step("Drivetrain", self.drivetrain.write),
            ],
            "Publish": [Step("Dashboard", lambda now: self.shooter.publish_gate(dashboard))],
        }
        slow = [
            (0.1, Step("Dashboard", dashboard.publish_field)),
            (0.2, Step("Dashboard", lambda now: self.aiming.publish(dashboard))),
            (0.2, Step("Dashboard", self.mechanisms.publish)),
            (CHECK_PERIOD, Step("Health", self._check_health)),
            (1.0, Step("Health", self.health.check_seldom)),
            (0.2, Step("Autos", self.autos.update)),
            (0.5, Step("Shot tuning", self.tuning.update)),
            (5.0, Step("Calibration", self._calibration.update)),
            (0.5, Step("Log", self.recorder.write)),
            (1.0, Step("Faults", self.faults.update)),
        ]
        self._loop = Loop(self.config.period, self.faults, stages, slow)

    def locate(self, now: float) -> None:
        state, localization, inputs = self.state, self.localization, self.state.inputs
        localization.take(
            now, state.odometry, inputs.cameras, inputs.dashboard, state.enabled, state.side.forward
        )
        state.set_pose(localization.estimate, localization.odometry)
        state.structures_seen = localization.structures_seen

    def change_mode(self, mode: str) -> None:
        """Ends what the last mode was doing, and starts this one."""
        self.scheduler.cancel_for_new_mode()
        self.drivetrain.turn_limits = None
        self.stop()
        if start := self._on_mode.get(mode):
            start()

    def _take(self, inputs: Inputs) -> float:
        Notice.changes.clear()
        self.state.take(inputs)
        self.driver.take(inputs.time, inputs.gamepads[0], self.state.teleop)
        self.operator.take(inputs.time, inputs.gamepads[1], self.state.teleop)
        return inputs.time

    def _record(self) -> None:
        self.recorder.end_loop(
            self.state.inputs,
            self.state.pose[1:4],
            self.shooter.blocked_by,
            self.gimbal.link.written if self.gimbal else b"",
            self.driver.rumbling,
            self.operator.rumbling,
        )

    def _start_mode(self, now: float) -> None:
        """Runs after the pose is made, so an auto starts from this loop's pose and alliance."""
        if self.state.mode != self._mode:
            self._mode = self.state.mode
            self.change_mode(self._mode)

    def _serve_gimbal(self, now: float) -> None:
        if self.gimbal and self.gimbal_controls and self.state.inputs.gimbal:
            self.gimbal.update(now, self.state.enabled, self.state.inputs.gimbal)
            self.gimbal_controls.update(now)

    def _check_health(self, now: float) -> None:
        self.health.check_often(now)
        self.drivetrain.check(now)
        self._pathplanner.update(now)
        self.battery.check(now, self.dashboard)
        self.feeder.publish(now)
        self.dashboard.publish_match(now)
