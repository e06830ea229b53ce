import math

from hardware.gamepad import Button
from sim.match import Match

FACING_THE_HUB = (2.2, 4.6, 0.0)


def switched_on(
    config=None, prepare=lambda match: None, start=FACING_THE_HUB, mode="teleop", **options
):
    """`prepare` is called before the robot's first loop."""
    match = Match(config, start=start, **options)
    prepare(match)
    match.run(1.0)
    match.set_mode(mode)
    match.run(0.1)
    return match


def volley(match, seconds=3.0, balls=8, each=None):
    """The shots that left the robot, each True if it scored."""
    before, match.world.shooter.held = len(match.world.referee.shots), balls
    match.driver.hold(Button.RIGHT_TRIGGER)
    match.run(seconds, each)
    match.driver.release_all()
    match.run(0.3)
    return [shot.scored for shot in match.world.referee.shots[before:]]


def alerted(match, *words):
    return any(all(word in alert for word in words) for alert in match.alerts())


def zero_error(match, name):
    """Degrees between the mechanism's count and the truth."""
    true = match.world.shooter.plants[name].position
    return abs(math.degrees(match.container.mechanisms[name].position - true))
