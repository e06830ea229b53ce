import math
import random

import pytest
from wpimath.geometry import Rotation2d, Translation2d
from wpimath.kinematics import SwerveDrive4Kinematics, SwerveModuleState

from lib.coupling import Coupling
from sim.phoenix.live import run_on_phoenix


def test_it_agrees_with_wpilibs_kinematics():
    rng = random.Random(0)
    for _ in range(50):
        places = [(rng.uniform(-0.4, 0.4), rng.uniform(-0.4, 0.4)) for _ in range(4)]
        rates, angles = ([rng.uniform(-9, 9) for _ in places] for _ in range(2))
        states = [
            SwerveModuleState(0.1 * r, Rotation2d(a)) for r, a in zip(rates, angles, strict=True)
        ]
        kinematics = SwerveDrive4Kinematics(*(Translation2d(*each) for each in places))
        speeds = kinematics.toChassisSpeeds(tuple(states))
        found = Coupling(places, 0.1).false_motion(rates, angles)
        assert found == pytest.approx((speeds.vx, speeds.vy, speeds.omega))


def steer_in_a_circle(live):
    live.set_mode("disabled")
    live.place(2.0, 6.2, 0.0)
    yield from live.wait(1.0)
    live.set_mode("teleop")
    errors = []
    for loop in range(120):
        live.driver.steer(0.4 * math.cos(loop * 0.12), 0.4 * math.sin(loop * 0.12))
        wheels, body = live.container.state.inputs.odometry, live.world.chassis
        errors.append(math.hypot(wheels.vx, wheels.vy) - math.hypot(body.vx, body.vy))
        yield
    return sorted(errors[30:])[45]


def test_steering_is_not_read_as_speed():
    # The modules turn about once a second, which adds 0.16 m/s to the speed that Phoenix reports.
    assert abs(run_on_phoenix(steer_in_a_circle)) < 0.05
