"""The simulated robot, with the baseline's parts in place of Tagshot's."""

from functools import partial
from typing import Any, Self, cast
from unittest import mock

from commands2 import Command

from lib.alignment.response import Motion, ResponseTime
from robotcontainer import RobotContainer
from sim.match import Match
from tools.bench.conventional.pose import WpilibLocalization
from tools.bench.conventional.settings import Settings, Trims
from tools.bench.conventional.shooter import LeadPlanner, PiLauncher, PlainFeeder, ToleranceGate


class FixedResponse(ResponseTime):
    def observe(self, requested: Motion, measured: Motion, dt: float) -> None: ...


class ConventionalContainer(RobotContainer):
    """The same buttons, autos and mechanisms, less all that learns about the robot.

    It keeps the sharing of the battery, in place of the current limits that a team would tune.
    """

    def finish(self, named_commands: dict[str, Command]) -> None:
        self._turret_checks.clear()
        if self.turret:
            self.turret.has_camera = False
        self.drivetrain.response = FixedResponse(0.0)
        super().finish(named_commands)


class ConventionalMatch(Match):
    """Takes all that a Match does. The robot's program has no switch for this, so the parts are
    swapped while it starts."""

    def __init__(
        self,
        *arguments: Any,
        settings: Settings | None = None,
        trims: Trims | None = None,
        **options: Any,
    ) -> None:
        self._settings, self._first_trims = settings or Settings(), trims or Trims()
        super().__init__(*arguments, **options)

    def __enter__(self) -> Self:
        return self

    @property
    def planner(self) -> LeadPlanner:
        return cast(LeadPlanner, self.container.shooter.planner)

    def _boot(self) -> None:
        settings, trims = self._settings, self._first_trims

        def localization() -> WpilibLocalization:
            return cast(WpilibLocalization, self.container.localization)

        gate = partial(ToleranceGate, settings, localization)
        with (
            mock.patch("robot.RobotContainer", ConventionalContainer),
            mock.patch("subsystems.shooter.aiming.FireGate", gate),
            mock.patch.multiple(
                "robotcore",
                Localization=partial(WpilibLocalization, settings, trims.wheel_scale),
                ShotPlanner=partial(LeadPlanner, settings, trims),
                Launcher=partial(PiLauncher, settings),
                Feeder=PlainFeeder,
            ),
        ):
            super()._boot()
