"""The pit check's order."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from commands.test_mode.check_cameras import (
    CameraWatch,
    check_gimbal,
    check_turning_sense,
    look_round,
    watch_while,
)
from commands.test_mode.check_motors import check_beam, check_launcher, check_roller
from commands.test_mode.check_positioned import check_positioned, check_servo_hood, check_turret
from commands.test_mode.check_swerve import check_driving, check_steering, swerve_failed
from commands.test_mode.fuel import FuelPath, stop_launcher
from commands.test_mode.results import Results
from commands.test_mode.routine import Routine, together, wait
from lib.camera import Camera, Sighting
from lib.localization.frames import Frame
from runtime.state import RobotState
from subsystems.drive.drivetrain import Drivetrain
from subsystems.gimbal.gimbal import Gimbal
from subsystems.mechanism.base import Mechanism
from subsystems.mechanism.positioned import PositionedMechanism
from subsystems.shooter.hood import Hood, ServoHood
from subsystems.shooter.turret import Turret

MOST_TURRET_TRIES = 3
TURN_BETWEEN_TRIES = 0.4  # seconds with a tag in view, which bring it in from the picture's edge


@dataclass
class PitCheck:
    state: RobotState
    drivetrain: Drivetrain
    mechanisms: Iterable[Mechanism]
    fuel: FuelPath
    hood: Hood
    cameras: Sequence[Camera]
    sightings: Callable[[str], list[Sighting]]  # by a camera's name
    gimbal: Gimbal | None
    results: Results
    pictures: Callable[[str], list[Frame]]  # by a camera's name

    def run(self) -> Routine[str]:
        self.results.clear()
        watches = [CameraWatch(self.state, camera.name, self.pictures) for camera in self.cameras]
        yield from watch_while(watches, self._move_everything(watches))
        check_turning_sense(watches, self.results)
        return self.results.finish()

    def _move_everything(self, watches: list[CameraWatch]) -> Routine[None]:
        state, results = self.state, self.results
        # The turret's camera must not be carried about while it measures the turret.
        turret = next((each for each in self.mechanisms if isinstance(each, Turret)), None)
        if turret and not (yield from check_turret(state, turret, self._from_turret, results)):
            turret = None
        yield from together(
            check_steering(state, self.drivetrain.swerve, results),
            self._check_mechanisms(),
            *([check_gimbal(state, self.gimbal, results)] if self.gimbal else []),
        )
        yield from check_driving(state, self.drivetrain, results)
        if can_turn := not swerve_failed(results):
            yield from self._find_tags(watches, turret)
        for watch in watches:
            watch.judge(can_turn, results)

    def _check_mechanisms(self) -> Routine[None]:
        """One at a time, so that one person can watch them all."""
        state, results, fuel = self.state, self.results, self.fuel
        check_beam(fuel.feeder, results)
        if isinstance(self.hood, ServoHood):
            yield from check_servo_hood(state, self.hood, results)
        for each in self.mechanisms:
            if each is fuel.launcher:
                yield from check_launcher(state, fuel.launcher, results)
            elif each in fuel.feeder.rollers and (
                problem := (yield from stop_launcher(state, fuel.launcher))
            ):
                results.add(each.title, "FAIL", f"not run: {problem}")
            elif not isinstance(each, PositionedMechanism):
                yield from check_roller(state, each, fuel.safe_direction(each), results)
            elif not isinstance(each, Turret):
                yield from check_positioned(state, each, results)

    def _find_tags(self, watches: list[CameraWatch], unproven: Turret | None) -> Routine[None]:
        """Turns until every camera has seen a tag, and the turret's has measured the turret."""
        state, results = self.state, self.results
        riding = {camera.name for camera in self.cameras if camera.on_turret}
        if not any(watch.name in riding and not watch.problem for watch in watches):
            unproven = None
        tries, in_view_for = MOST_TURRET_TRIES, 0.0

        def at_each_heading() -> Routine[bool]:
            nonlocal unproven, tries, in_view_for
            in_view_for += state.dt * bool(unproven and self._from_turret())
            if unproven and tries and in_view_for > TURN_BETWEEN_TRIES:
                tries, in_view_for = tries - 1, 0.0
                yield from wait(state, 0.3, self.drivetrain.stop)
                if not (yield from check_turret(state, unproven, self._from_turret, results)):
                    unproven = None
            return bool(unproven and tries) or any(watch.needs_a_tag for watch in watches)

        yield from look_round(state, self.drivetrain, at_each_heading)
        if unproven and tries < MOST_TURRET_TRIES:
            results.add(unproven.title, "FAIL", "its camera kept losing the tag: move one nearer")

    def _from_turret(self) -> list[Sighting]:
        return [
            seen for each in self.cameras if each.on_turret for seen in self.sightings(each.name)
        ]
