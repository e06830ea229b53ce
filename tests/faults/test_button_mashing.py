import math
import random

import pytest

from config.load import load_robot
from hardware.gamepad import Button
from lib.game import Alliance
from sim.match import Match
from tests.robots import changed

BUTTONS = [button for button in Button if button is not Button.LEFT_X_MOVED]


@pytest.mark.parametrize("seed", range(4))
def test_no_use_of_the_gamepads_breaks_a_limit(seed):
    rng = random.Random(seed)
    # More than the motor may be given, so that only the turret's own limit holds it back.
    eager = changed(load_robot(), "turret.manual_voltage", 15)
    with Match(eager, alliance=rng.choice(list(Alliance)), seed=seed, rough=True) as match:
        config, true, robot = match.config, match.world.shooter, match.container

        # The simulated motor clamps its own voltage, so it is the request that is checked.
        motor, asked = match.backend.motors["turret"], []
        set_voltage = motor.set_voltage
        motor.set_voltage = lambda volts, **how: (asked.append(volts), set_voltage(volts, **how))

        def mash_and_check():
            for pad in (match.driver, match.operator):
                if rng.random() < 0.15:
                    pad.hold(rng.choice(BUTTONS), down=rng.random() < 0.5)
                if rng.random() < 0.05:
                    pad.set_axis(
                        rng.randrange(6), rng.choice((0, 0, 1, -1, rng.uniform(-1, 1), math.nan))
                    )
            assert all(map(math.isfinite, (*robot.state.pose[:7], *robot.drivetrain.commanded)))
            assert config.turret.min_angle - 0.1 < true.turret_angle < config.turret.max_angle + 0.1
            assert all(abs(volts) <= config.turret.motor.max_voltage for volts in asked)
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
