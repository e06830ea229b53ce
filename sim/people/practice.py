"""Two students who run the calibration routine. They read the dashboard, and watch the balls."""

import math
import random
from statistics import fmean

from commands.calibration.routine import ASK, HOLD, PERCENT, PROMPT
from hardware.gamepad import Button
from lib.game import HUB_RIM_HEIGHT
from lib.game.simulated.referee import Shot
from lib.maths import rotate, wrap
from lib.practice_log import MOST_STEPS, STEP
from sim.match import Match
from sim.world.shooter import CAPACITY

EYE_ERROR, GOOD = 0.10, 0.15  # metres: one sigma on each axis, and what they call good
WRONG_BUTTON = 0.1  # of their verdicts. They never notice
VERDICTS = (Button.A, Button.UP, Button.DOWN, Button.LEFT, Button.RIGHT)
THINKING, PRESS, LOADING = 1.0, 0.15, 20.0  # seconds
LOW = 5  # balls in the hopper
TIME_LIMIT = 600.0


class Students:
    def __init__(self, match: Match, seed: int) -> None:
        self._match, self._random = match, random.Random(f"{seed} students")
        self._judged = 0  # balls

    @property
    def prompt(self) -> str:
        return self._match.network.getEntry(PROMPT).getString("")

    @property
    def percent(self) -> float:
        return self._match.network.getEntry(PERCENT).getDouble(0.0)

    @property
    def done(self) -> bool:
        return self.prompt.startswith("Done")

    def start(self, skip: int = 0) -> None:
        """Loads the robot and starts the routine, `skip` steps further on."""
        match = self._match
        match.world.shooter.held = CAPACITY
        match.run(4.0)
        match.set_mode("test")
        match.run(0.2)
        self.press(Button.Y)
        for _ in range(skip):
            self.press(Button.RIGHT_BUMPER)

    def act(self) -> None:
        """Does what the dashboard asks, for one loop or for as long as that takes."""
        match, prompt = self._match, self.prompt
        if prompt.startswith(ASK):
            match.driver.release_all()
            self._judge()
            if match.world.shooter.held < LOW:
                match.set_mode("disabled")
                match.run(LOADING - 4.0)
                self.start()
            return
        match.driver.hold(Button.RIGHT_TRIGGER)
        match.driver.sticks(*(self._way_back() if prompt.startswith(f"{HOLD}, and") else ()))
        match.step()

    def press(self, button: Button) -> None:
        for down in (True, False):
            self._match.operator.hold(button, down)
            self._match.run(PRESS)

    def _way_back(self) -> tuple[float, float, float]:
        """The sticks that bring it in front of the hub, turning so that each camera gets a look."""
        world = self._match.world
        side, body = world.field.side(world.referee.alliance), world.chassis
        dx, dy = side.hub.x - 2.1 * math.cos(side.forward) - body.x, side.hub.y - body.y
        travel = min(math.hypot(dx, dy), 0.7)
        return *rotate(travel, 0.0, wrap(math.atan2(dy, dx) - body.heading)), 0.6

    def _judge(self) -> None:
        match = self._match
        match.run_until(lambda: not match.world.in_flight, 5.0)
        match.run(THINKING)
        shots = match.world.referee.shots[self._judged :]
        self._judged += len(shots)
        for button in self.verdict(shots) if shots else [Button.X]:
            self.press(button)

    def verdict(self, shots: list[Shot]) -> list[Button]:
        """What they press for these balls: the D-pad once for each STEP that they missed by."""
        luck = self._random
        misses = zip(*map(self.miss, shots), strict=True)
        long, left = (luck.gauss(fmean(axis), EYE_ERROR) for axis in misses)
        if math.hypot(long, left) <= GOOD:
            long = left = 0.0
        presses = [
            [Button.UP if long > 0 else Button.DOWN] * min(round(abs(long) / STEP), MOST_STEPS),
            [Button.LEFT if left > 0 else Button.RIGHT] * min(round(abs(left) / STEP), MOST_STEPS),
        ]
        presses.sort(key=len, reverse=True)
        if luck.random() < WRONG_BUTTON:  # in place of the main one, and as many times
            meant = presses[0] or [Button.A]
            presses[0] = [luck.choice([each for each in VERDICTS if each != meant[0]])] * len(meant)
        buttons = [*presses[0], *presses[1], Button.A]
        return buttons[: buttons.index(Button.A) + 1]

    def miss(self, shot: Shot) -> tuple[float, float]:
        """Where it fell past the rim's height, or else where it struck something."""
        world, path = self._match.world, shot.flight.path
        hub = world.field.side(world.referee.alliance).hub
        above = [point for point in path if point[2] >= HUB_RIM_HEIGHT]
        x, y, _ = above[-1] if above else path[-1]
        direction = math.atan2(hub.y - shot.position[1], hub.x - shot.position[0])
        return rotate(x - hub.x, y - hub.y, -direction)
