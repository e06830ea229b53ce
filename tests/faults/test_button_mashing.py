import math
import random

import pytest

from hardware.gamepad import Button
from lib.field import Alliance
from sim.match import Match

BUTTONS = [button for button in Button if button is not Button.LEFT_X_MOVED]


@pytest.mark.parametrize("seed", range(4))
def test_no_use_of_the_gamepads_breaks_a_limit(seed):
    rng = random.Random(seed)
    with Match(alliance=rng.choice(list(Alliance)), seed=seed, rough=True) as match:
        config, true, robot = match.config, match.world.shooter, match.container

        def mash_and_check():
            for pad in (match.driver, match.operator):
                if rng.random() < 0.15:
                    pad.hold(rng.choice(BUTTONS), down=rng.random() < 0.5)
                if rng.random() < 0.05:
                    pad.set_axis(
                        rng.randrange(6), rng.choice((0, 0, 1, -1, rng.uniform(-1, 1), math.nan))
                    )
            assert all(map(math.isfinite, (*robot.state.pose[:7], *robot.drivetrain.commanded)))
            assert abs(true.turret.volts or 0) <= config.turret.motor.max_voltage
            assert abs(true.launcher.velocity) <= config.launcher.max_rps * math.tau * 1.02
            assert match.world.hard_stop_hits == 0

        for mode in ("disabled", "auto", "teleop", "test", "teleop", "auto", "disabled", "teleop"):
            match.set_mode(mode)
            true.held = 20
            match.run(
                rng.uniform(5, 8) if mode == "teleop" else rng.uniform(0.1, 3), mash_and_check
            )

        # Whatever was going on, a fresh enable with idle gamepads moves nothing.
        match.set_mode("disabled")
        match.driver.release_all()
        match.operator.release_all()
        match.run(0.2)
        match.set_mode("teleop")
        match.run(1)
        assert not any(plant.volts for plant in true.plants.values())
        assert robot.drivetrain.commanded == (0, 0, 0)
