"""Draws this robot's own mechanisms, as they truly are, for the simulator's window."""

import math
from collections.abc import Callable

import wpilib

from config import Slide
from config.mechanisms import Positioned
from config.robot import DEPLOY
from sim.world.plant import Plant
from sim.world.world import World

GREY, BLUE, YELLOW = (120, 120, 120), (80, 170, 255), (255, 210, 0)
GREEN, ORANGE, PURPLE = (90, 210, 120), (255, 140, 60), (200, 120, 255)
FLOOR = 0.2


class MechanismView:
    """On the left from above, with the robot's front upward. On the right from the side, with its
    front to the right: the climber or others at the back, then the feeder, hood and intake."""

    def __init__(self, world: World) -> None:
        true, config = world.shooter, world.config
        self._view = wpilib.Mechanism2d(2.4, 1.2, wpilib.Color8Bit(25, 25, 35))
        self._moving: list[Callable[[], None]] = []

        self._line("front", 0.5, 0.6, 0.5, 90, 2, GREY)
        barrel = self._line("turret" if config.turret else "barrel", 0.5, 0.6, 0.4, 90, 8, BLUE)
        self._moving.append(lambda: barrel.setAngle(90 + math.degrees(true.turret_angle)))

        self._line("frame", 1.1, FLOOR, 0.9, 0, 2, GREY)
        hood = self._line("hood", 1.6, 0.5, 0.2, 80, 8, BLUE)
        speed = hood.appendLigament("launcher", 0.0, 0, 4, wpilib.Color8Bit(*YELLOW))
        self._moving.append(lambda: hood.setAngle(90 - math.degrees(true.hood_angle)))
        self._moving.append(lambda: speed.setLength(max(true.launcher.velocity, 0.0) / 800))
        for i, name in enumerate(reversed(config.full_feeder.rollers)):
            self._roller(name, true.plants[name], 1.6 + 0.12 * i, 0.4 - 0.04 * i, GREEN)
        for i, name in enumerate(config.full_intake.rollers):
            self._roller(name, true.plants[name], 2.3 - 0.12 * i, 0.1, ORANGE)

        intake = config.full_intake
        if deploy := intake.deploy:
            arm, plant = self._line(DEPLOY, 2.0, FLOOR, 0.3, 0, 6, ORANGE), true.plants[DEPLOY]

            def move_intake() -> None:
                out = (deploy.from_count(plant.position) - intake.stowed) / (
                    intake.out - intake.stowed
                )
                if isinstance(deploy, Slide):
                    arm.setLength(0.05 + 0.3 * out)
                else:
                    arm.setAngle(90 - 100 * out)

            self._moving.append(move_intake)
        for i, (name, entry) in enumerate(config.own.items()):
            if isinstance(entry, Positioned):
                self._positioned(name, entry, true.plants[name], 1.15 + 0.12 * i)
            else:
                self._roller(name, true.plants[name], 1.15 + 0.12 * i, 0.1, PURPLE)
        wpilib.SmartDashboard.putData("Shooter", self._view)

    def update(self) -> None:
        for move in self._moving:
            move()

    def _line(
        self,
        name: str,
        x: float,
        y: float,
        length: float,
        degrees: float,
        width: float,
        colour: tuple[int, int, int],
    ) -> wpilib.MechanismLigament2d:
        return self._view.getRoot(name, x, y).appendLigament(
            name, length, degrees, width, wpilib.Color8Bit(*colour)
        )

    def _roller(
        self, name: str, plant: Plant, x: float, y: float, colour: tuple[int, int, int]
    ) -> None:
        """Slowed down, so that its direction can be seen."""
        spoke = self._line(name, x, y, 0.06, 0, 5, colour)
        self._moving.append(lambda: spoke.setAngle(round(plant.position * plant.ratio) % 360))

    def _positioned(self, name: str, entry: Positioned, plant: Plant, x: float) -> None:
        line = self._line(name, x, FLOOR, 0.3, 90, 6, PURPLE)
        if isinstance(entry, Slide):
            self._moving.append(lambda: line.setLength(0.2 + entry.from_count(plant.position)))
        else:
            self._moving.append(
                lambda: line.setAngle(math.degrees(entry.from_count(plant.position)))
            )
