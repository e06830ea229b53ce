"""Carries out one step of the calibration routine. Each yields once for every loop."""

import math
from collections.abc import Callable, Generator, Iterator

from commands.calibration.moves import Moves
from commands.calibration.plan import SPEED, Drive, Volley
from commands.calibration.verdicts import Fired, Verdicts
from lib.aiming import Trim
from lib.maths import clamp, rotate, wrap
from lib.practice_log import BALL_GAP, ShooterSample
from runtime.state import RobotState
from subsystems.shooter.aiming import Aiming
from subsystems.shooter.feeder import Feeder

PATIENCE = 10.0  # seconds to reach a spot
GATE_PATIENCE = 4.0  # and for the fire gate to open there
SWEEP, SWEEP_RATE, TURRET_SPEED = math.radians(35), 2.0, 4.0  # to each side of the hub; rad/s
TURN_ON_THE_WAY = 0.7  # rad/s, so that a turret shoots at many of its angles
# Seconds of feeding. It varies so that volleys stop at all points between one ball and the next,
# which the measurement of the feed delay needs.
SHORT_FEED, LONG_FEED, LONGEST_FEED = 0.34, 0.52, 0.8
MOST_FELT = 3  # balls, after which a quick feeder stops
CLEAR = 0.6  # seconds for the last ball to leave
GOLDEN = 0.618


class Steps:
    def __init__(
        self,
        moves: Moves,
        aiming: Aiming,
        feeder: Feeder,
        verdicts: Verdicts,
        record: Callable[[ShooterSample], object],
        state: RobotState,
    ) -> None:
        self._moves, self._aiming, self._feeder = moves, aiming, feeder
        self._verdicts, self._record, self._state = verdicts, record, state

    def drive(self, step: Drive) -> Generator[None, None, str]:
        """The result says what went wrong, or is empty."""
        for elapsed in self._loops(step.seconds + PATIENCE):
            self._sweep()
            if self._moves.toward(step.to, step.turn_rate) and elapsed >= step.seconds:
                return ""
            yield
        return "it could not reach the spot"

    def volley(self, step: Volley) -> Generator[None, None, str]:
        """A hood with little travel has no shot on some passes, unless they are slower."""
        problem = yield from self._try(step)
        if problem and step.end:
            problem = yield from self._try(step._replace(speed=SPEED / 2))
        return problem

    def _try(self, step: Volley) -> Generator[None, None, str]:
        aiming, moves, verdicts = self._aiming, self._moves, self._verdicts
        turn = TURN_ON_THE_WAY if aiming.turret else 0.0
        for _ in self._loops(PATIENCE):
            self._aim()
            if moves.toward(step.start, turn):
                break
            yield
        else:
            return "it could not reach the spot"

        objection = "the robot never got up to speed"
        for elapsed in self._loops(GATE_PATIENCE):
            yield
            self._aim()
            arrived = self._follow(step)
            if step.end and (arrived or moves.speed < 0.9 * step.speed):
                if arrived:
                    return objection
            elif elapsed > 0.3 and not (objection := self._feeder.problem or aiming.blocked_by):
                break
        solution = aiming.solution
        if objection or solution is None:
            return objection

        aim, number = solution.aim, len(verdicts.fired) + 1
        rps = aiming.planner.table.lookup(aim.distance).rps
        fired = Fired(number, step, aim.distance, rps, verdicts.trim(), aim.miss_per_rps)
        verdicts.fired.append(fired)
        verdicts.waiting.append(fired)
        yield from self._fire(fired, SHORT_FEED + (LONG_FEED - SHORT_FEED) * (number * GOLDEN % 1))
        while moves.speed > 0.05:
            yield
            moves.brake()
        return ""

    def _fire(self, fired: Fired, seconds: float) -> Iterator[None]:
        """It feeds on if the gate shuts, since the log has all that the fit needs of each ball."""
        state, launcher, feeder = self._state, self._aiming.launcher, self._feeder
        stop_at, felt_at = LONGEST_FEED, -math.inf
        for elapsed in self._loops(LONGEST_FEED + CLEAR):
            if launcher.feels_a_ball and elapsed > felt_at + BALL_GAP:
                fired.balls, felt_at = fired.balls + 1, elapsed
            if fired.balls >= MOST_FELT or (fired.balls and elapsed >= seconds):
                stop_at = min(stop_at, elapsed)
            if elapsed < stop_at:
                feeder.forward()
            elif elapsed < stop_at + CLEAR:
                feeder.stop()
            else:
                return
            speed, hood = feeder.rollers[-1].velocity, self._aiming.hood.angle
            self._record(ShooterSample(fired.number, state.side.hub.x, launcher.rps, hood, speed))
            yield
            self._aim()
            self._follow(fired.step)

    def _follow(self, step: Volley) -> bool:
        if step.end:
            return self._moves.toward(step.end, most=step.speed)
        self._moves.brake()
        return True

    def _aim(self) -> None:
        aiming = self._aiming
        distance = aiming.solution.aim.distance if aiming.solution else 3.0
        rps = aiming.planner.table.lookup(distance).rps
        aiming.planner.trim = Trim(self._verdicts.trim() * rps)
        aiming.firing = True
        aiming.aim()

    def _sweep(self) -> None:
        """Swings the turret from side to side across the hub."""
        turret, state = self._aiming.turret, self._state
        if turret is None:
            return
        pose, hub = state.pose, state.side.hub
        ahead, left = rotate(hub.x - pose.x, hub.y - pose.y, -pose.heading)
        direction = wrap(math.atan2(left, ahead) + SWEEP * math.sin(SWEEP_RATE * state.now))
        gap = turret.legal_angle(direction, keep_reserve=True) - turret.angle
        rate = clamp(8.0 * gap, -TURRET_SPEED, TURRET_SPEED)
        turret.aim(turret.angle + rate * self._aiming.planner.lead, rate)

    def _loops(self, seconds: float) -> Iterator[float]:
        start = self._state.now
        while (elapsed := self._state.now - start) < seconds:
            yield elapsed
