"""Names a follower that is dead, or that fights its leader.

Two equal motors that fight just stall, which looks like a jam. So a follower coasts until the
leader first turns it, and joins in only if its own encoder then agrees about the direction.
"""

from config.devices import AnyMotor
from hardware.inputs import FollowerInputs, MotorInputs
from hardware.interfaces import Motor

TURNING = 10.0  # rad/s of a rotor
ALONE_TIME = 0.1  # seconds that the leader pushes alone, if the follower does not move with it
LOADED_AMPS, IDLE_SHARE = 8.0, 0.1  # a dead follower draws this share of a loaded leader's current
SURE_TIME = 0.07  # seconds of evidence against one that has joined in


class Followers:
    def __init__(self, config: AnyMotor, motor: Motor) -> None:
        self.problem = ""  # the end of a sentence that begins with the mechanism's name
        self._each = [_Follower(config.ratio) for _ in config.followers]
        self._config, self._motor = config, motor

    def update(self, leader: MotorInputs, dt: float) -> None:
        problems = []
        for i, (follower, inputs) in enumerate(zip(self._each, leader.followers, strict=True)):
            was_engaged = follower.engaged
            if problem := follower.update(leader, inputs, dt):
                problems.append(f"follower {self._config.followers[i].can_id} {problem}")
            if follower.engaged != was_engaged:
                self._motor.engage_follower(i, follower.engaged)
        self.problem = "; ".join(problems)

    def coast(self) -> None:
        """Each coasts again, until the leader next turns it."""
        for i, follower in enumerate(self._each):
            if follower.engaged:
                self._motor.engage_follower(i, False)
            follower.release()


class _Follower:
    def __init__(self, ratio: float) -> None:
        self.engaged = self._fights = False
        self._turning = TURNING / ratio
        self._alone_for = self._opposed_for = self._idle_for = 0.0

    def release(self) -> None:
        self.engaged, self._alone_for = False, 0.0

    def update(self, leader: MotorInputs, own: FollowerInputs, dt: float) -> str:
        if not own.connected:
            self.release()
            return "is off the CAN bus"
        both_turn = min(abs(leader.velocity), abs(own.velocity)) > self._turning
        opposed = both_turn and leader.velocity * own.velocity < 0
        self._opposed_for = self._opposed_for + dt if opposed else 0.0
        if self._opposed_for > (SURE_TIME if self.engaged else 0.0):
            self._fights, self.engaged = True, False
        if self._fights:
            return "fights its leader, so it coasts: flip its `opposed` in constants.py"
        if not self.engaged:
            self._alone_for += dt * (abs(leader.volts) > 0.3)
            self.engaged = both_turn or self._alone_for > ALONE_TIME
        elif abs(leader.amps) > LOADED_AMPS:
            idle = abs(own.amps) < IDLE_SHARE * abs(leader.amps)
            self._idle_for = self._idle_for + dt if idle else 0.0
        return "is dead: it draws no current. Check its leads" if self._idle_for > SURE_TIME else ""
