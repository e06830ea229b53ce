"""Makes `WaitCommand`, and so `withTimeout`, go by the time at which each loop began.

WPILib's timer reads the clock in the middle of a loop, so a wait could end one loop earlier or
later in `tagshot rerun` than it did on the robot.
"""

import weakref

from commands2 import waitcommand
from wpilib import Timer

from runtime.state import RobotState

ROUNDING = 1e-9


def time_waits_by(state: RobotState) -> None:
    """It affects the commands that are made from now on."""
    robot = weakref.ref(state)

    class LoopTimer(Timer):
        _started = 0.0

        def restart(self) -> None:
            self._started = self._now()

        def hasElapsed(self, period: float) -> bool:
            return self._now() - self._started >= period - ROUNDING

        def _now(self) -> float:
            state = robot()
            return state.now if state and state.now else Timer.getTimestamp()

    waitcommand.Timer = LoopTimer  # type: ignore[misc]
