"""Pit checks of what only spins, and of any mechanism's followers.

A reversed motor's own encoder agrees with it, so a person must judge which way a roller turns.
"""

from commands.test_mode.fuel import BALL_AT_BEAM, roll_out_rate, roll_out_volts
from commands.test_mode.moves import hindrance
from commands.test_mode.results import Results
from commands.test_mode.routine import Routine, loops
from runtime.state import RobotState
from subsystems.mechanism.base import Mechanism
from subsystems.shooter.feeder import Feeder
from subsystems.shooter.launcher import Launcher

ROLLER_VOLTS, ROLLER_TIME, LAUNCHER_TIME = 2.0, 1.0, 1.5
LEAST_SHARE = 0.3  # of the speed that its volts would give with no load
IDLE_SHARE = 0.1  # a dead motor draws less than this share of its partners' current
LEAST_AMPS = 5.0  # summed over all the loops
TURNING = 1.0  # rad/s of a rotor
DEAD = "dead, jammed or unplugged from its controller"
QUESTIONS = {
    1: "Would it draw fuel in?",
    -1: "It ran backward. Would it move fuel away from the launcher?",
    0: "Was that its forward?",
}


class MotorShares:
    """Compares a mechanism's motors with one another while it moves."""

    def __init__(self, mechanism: Mechanism) -> None:
        self._mechanism, count = mechanism, len(mechanism.config.motor.followers)
        self._amps = [0.0] * (count + 1)  # summed over the loops, the leader's first
        self._agreement = [0] * count
        self._missing: set[int] = set()
        mechanism.followers.coast()  # two that fight from a standstill only look jammed

    @property
    def drew_current(self) -> bool:
        return max(self._amps) > LEAST_AMPS

    def observe(self) -> None:
        inputs, ratio = self._mechanism.inputs, self._mechanism.config.motor.ratio
        self._amps[0] += abs(inputs.amps)
        for i, follower in enumerate(inputs.followers):
            self._amps[i + 1] += abs(follower.amps)
            if not follower.connected:
                self._missing.add(i)
            elif min(abs(follower.velocity), abs(inputs.velocity)) * ratio > TURNING:
                self._agreement[i] += 1 if follower.velocity * inputs.velocity > 0 else -1

    def judge(self, results: Results) -> None:
        mechanism, idle = self._mechanism, IDLE_SHARE * max(self._amps)
        self.observe()
        if self._amps[0] < idle:
            results.add(mechanism.title, "FAIL", "its leader is dead: it draws no current")
        for i, follower in enumerate(mechanism.config.motor.followers):
            name = f"{mechanism.title} follower {follower.can_id}"
            if i in self._missing:
                results.add(name, "FAIL", "off the CAN bus")
            elif self._agreement[i] < 0:
                results.add(name, "FAIL", "fights its leader: flip its `opposed` in constants.py")
            elif results.failed(mechanism.title):
                results.add(name, "WATCH", "not checked: mend the other failures first")
            elif self._amps[i + 1] <= idle or not self._agreement[i]:
                results.add(name, "FAIL", "dead: it draws no current or does not turn")
            else:
                results.add(name, "PASS", "turns with its leader, and shares the load")


def check_roller(
    state: RobotState, roller: Mechanism, direction: int, results: Results
) -> Routine[None]:
    """`direction` is as `FuelPath.safe_direction` gives it."""
    motor = roller.config.motor
    volts = min(ROLLER_VOLTS, motor.max_voltage)
    free = motor.model.free_speed * volts / 12 / motor.ratio
    yield from _spin(state, roller, volts * (direction or 1), ROLLER_TIME, free, results)
    results.add(roller.title, "WATCH", f"turns. {QUESTIONS[direction]}")


def check_launcher(state: RobotState, launcher: Launcher, results: Results) -> Routine[None]:
    volts, rate = roll_out_volts(launcher.config), roll_out_rate(launcher.config)
    yield from _spin(state, launcher, volts, LAUNCHER_TIME, rate, results)
    results.add(launcher.title, "WATCH", "turns slowly. Would it throw the ball out?")


def check_beam(feeder: Feeder, results: Results) -> None:
    if feeder.ball_waiting:
        results.add("Beam break", "FAIL", BALL_AT_BEAM)
    elif feeder.has_beam:
        reason = "reads clear, as a cut wire also does. The first power-on tries it with a ball"
        results.add("Beam break", "WATCH", reason)


def _spin(
    state: RobotState,
    mechanism: Mechanism,
    volts: float,
    seconds: float,
    expected: float,
    results: Results,
) -> Routine[None]:
    shares, problem, share = MotorShares(mechanism), "", 0.0
    for elapsed in loops(state, 3 * seconds):  # a heavy wheel is given longer
        problem = hindrance(mechanism)
        share = mechanism.velocity / expected * (1 if volts > 0 else -1)
        if problem or (elapsed > seconds and not 0.02 < share < LEAST_SHARE):
            break
        mechanism.set_voltage(volts)
        shares.observe()
        yield
    mechanism.stop()
    # A wheel that was already coasting turns without its motor, so it must draw current too.
    if problem or share < LEAST_SHARE or not shares.drew_current:
        results.add(mechanism.title, "FAIL", problem or f"does not turn: {DEAD}")
    shares.judge(results)
