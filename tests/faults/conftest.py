import math

import pytest
from wpilib.simulation import DriverStationSim

from hardware.gamepad import Button
from sim.match import Match


class Scene:
    """The middle of a match on the field: the robot is shooting while it drives."""

    def __init__(self, match):
        self.match, self.world = match, match.world
        self.alerts_seen = set()

    def play(self, seconds, turn=0.6):
        def each():
            self.world.shooter.held = 20
            body = self.world.chassis
            goal = self.world.field.from_blue(
                self.world.referee.alliance, 2.3, 5.4 + 0.7 * math.sin(self.match.time)
            )
            away = math.cos(self.world.field.side(self.world.referee.alliance).forward)
            self.match.driver.steer(
                away * (goal[0] - body.x) * 2,
                away * (goal[1] - body.y) * 2,
                turn * math.cos(self.match.time * 0.7),
            )
            self.alerts_seen.update(self.match.alerts())

        self.match.driver.hold(Button.RIGHT_TRIGGER)
        self.match.run(seconds, each)

    def alerted(self, *words):
        return any(
            all(word.lower() in alert.lower() for word in words) for alert in self.alerts_seen
        )

    def check_drivable(self):
        """It goes where the stick says."""
        body, away = (
            self.world.chassis,
            math.cos(self.world.field.side(self.world.referee.alliance).forward),
        )
        self.match.driver.steer(0, 0)
        self.match.run(0.4)
        x, y = body.x, body.y
        self.match.driver.steer(-1.0, 0)
        self.match.run(0.6)
        assert (x - body.x) * away > 0.3 and abs(body.y - y) < 0.15

    def check_recovered(self, *words, settle=1.5, hard_stops=0):
        """It scores again, nothing has run away, and the alert has gone."""
        self.play(settle)
        before = len(self.world.referee.shots)
        self.play(2.5)
        shots = self.world.referee.shots[before:]
        assert len(shots) >= 6 and sum(shot.scored for shot in shots) >= len(shots) - 1
        assert self.world.hard_stop_hits == hard_stops and self.world.referee.fouls == 0
        if words:
            assert self.alerted(*words), self.alerts_seen
            self.alerts_seen = set(self.match.alerts())
            assert not self.alerted(*words)
        assert not self.alerted("code error")


@pytest.fixture
def scene():
    with Match(start=(2.3, 5.4, 0.0), seed=7, on_field=True) as match:
        match.run(1.0)
        DriverStationSim.setGameSpecificMessage("R")
        DriverStationSim.setMatchTime(29)  # the endgame, when both hubs are active
        match.set_mode("teleop")
        match.step()
        DriverStationSim.setMatchTime(-1)
        match.world.referee.teleop_start -= 111
        scene = Scene(match)
        scene.play(1.5)
        assert match.world.referee.shots
        yield scene
