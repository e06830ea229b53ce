import math

import pytest

from config.load import load_robot
from hardware.gamepad import Button
from sim.match import Match

CAMERAS = [camera.name for camera in load_robot().vision.cameras]


@pytest.mark.parametrize("names", [CAMERAS[1:2], CAMERAS], ids=["one", "all"])
@pytest.mark.parametrize("fault", ["unplug", "freeze", "reboot", "send_junk"])
def test_cameras_fail_and_come_back(scene, fault, names):
    for name in names:
        getattr(scene.world.cameras, fault)(name)
    scene.play(2.5)
    scene.check_drivable()
    assert scene.match.pose_error < 0.3
    for name in names:
        scene.world.cameras.restore(name)
    scene.check_recovered("camera", names[0], settle=4 if fault == "reboot" else 2)


def test_a_knocked_camera_is_named_and_the_robot_still_scores(scene):
    scene.world.cameras.knock("limelight-b", math.radians(5))
    scene.play(7)
    assert scene.alerted("limelight-b", "knocked")
    scene.check_recovered(settle=0)
    scene.world.cameras.restore("limelight-b")
    scene.check_recovered("limelight-b", settle=8)


@pytest.mark.parametrize("fault", ["unplug", "cut_power"])
@pytest.mark.parametrize("name", ["turret", "launcher", "hood", "feeder", "intake"])
def test_a_motor_drops_out_and_comes_back(scene, name, fault):
    motor = scene.match.backend.motors[name]
    getattr(motor, fault)()
    scene.play(0.5)
    before = len(scene.world.referee.shots)
    scene.play(1.0)
    assert all(shot.scored for shot in scene.world.referee.shots[before:])
    assert scene.alerted(name, "off the CAN bus")
    scene.check_drivable()
    motor.restore()
    homes = (name, fault) == ("hood", "cut_power")  # gently, on its lower stop
    scene.check_recovered(name, "CAN", hard_stops=homes)


def test_a_turret_that_turned_while_its_motor_was_dead_is_found_again_by_its_camera(scene):
    motor = scene.match.backend.motors["turret"]
    motor.cut_power()
    scene.play(0.5)
    motor.plant.position += math.radians(25)
    motor.restore()
    scene.check_recovered("turret", "unsure")
    assert scene.match.container.turret.angle == pytest.approx(motor.plant.position, abs=0.03)


def test_a_hood_that_fell_while_its_motor_was_dead_finds_its_stop(scene):
    motor = scene.match.backend.motors["hood"]
    motor.cut_power()
    scene.play(0.5)
    motor.plant.position = 0.0
    motor.restore()
    scene.check_recovered("hood", settle=3)


def test_a_turret_whose_motor_reboots_without_its_camera_resumes_from_its_last_angle(scene):
    scene.world.cameras.unplug("limelight-turret")
    scene.match.driver.release_all()
    scene.match.run(1.5)
    scene.match.backend.motors["turret"].cut_power()
    scene.match.run(0.5)
    scene.match.backend.motors["turret"].restore()
    scene.check_recovered()


@pytest.mark.parametrize("degrees", [12, -40])
def test_a_turret_that_was_askew_at_power_on_is_corrected_before_the_match(degrees):
    with Match(start=(2.0, 4.2, 0.3)) as match:
        motor = match.backend.motors["turret"]
        motor.plant.position = math.radians(degrees)
        motor.set_position(0.0)
        match.run(6)
        assert any("corrected by camera" in alert for alert in match.alerts())
        assert match.container.turret.angle == pytest.approx(motor.plant.position, abs=0.035)


def test_a_jammed_hood_rests_and_recovers(scene):
    hood, volts = scene.world.shooter.hood, []
    hood.jammed = True
    scene.match.driver.release_all()
    scene.match.run(1.5)
    scene.match.run(2.4, lambda: volts.append(hood.volts))
    assert sum(map(bool, volts)) < len(volts) / 4
    scene.play(0.1)
    hood.jammed = False
    scene.check_recovered("hood", "jammed")


def test_a_jammed_turret_rests_and_recovers(scene):
    turret, volts = scene.world.shooter.turret, []
    turret.jammed = True
    scene.play(2)
    scene.check_drivable()
    scene.match.run(2.4, lambda: (scene.match.driver.sticks(), volts.append(turret.volts)))
    assert sum(map(bool, volts)) < len(volts) / 4
    turret.jammed = False
    scene.check_recovered("turret", "jammed")


def test_the_gyro_is_lost_and_restarts_at_zero(scene):
    scene.match.backend.swerve.lose_gyro()
    scene.play(3, turn=1.2)
    scene.check_drivable()
    assert scene.match.pose_error < 0.15
    scene.match.backend.swerve.restore_gyro()
    scene.check_recovered("gyro")


def test_a_swerve_motor_off_the_bus_is_named(scene):
    scene.match.backend.swerve.unplugged.add("Back left drive")
    scene.play(3)
    scene.match.backend.swerve.unplugged.clear()
    scene.check_recovered("Back left drive")


def test_an_unplugged_gamepad_stops_the_robot_and_the_feeder(scene):
    match = scene.match
    match.driver.unplug()
    match.run(1.5)
    scene.alerts_seen.update(match.alerts())
    assert math.hypot(scene.world.chassis.vx, scene.world.chassis.vy) < 0.02
    assert not scene.world.shooter.feeder.volts
    match.driver.plug_in()
    scene.check_recovered("driver's gamepad")


def test_the_driver_plays_on_without_the_operator(scene):
    scene.match.operator.hold(Button.LEFT_TRIGGER)
    scene.match.operator.sticks(left=0.8)
    scene.play(0.3)
    scene.match.operator.unplug()
    scene.check_recovered()
    assert scene.alerted("operator's gamepad") and not scene.world.shooter.intake.volts


def test_a_brownout(scene):
    scene.world.battery = 6.0
    scene.play(0.1)
    scene.world.battery = 12.0
    scene.check_recovered("brownout", settle=3)
