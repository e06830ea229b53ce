"""It moves only when asked, waits out a slow boot, and never keeps pushing against a snag."""

from math import nan, radians

import pytest

from commands.gimbal import CalibrateNorth, PointGimbal, ScanTags, TrackTag
from lib.gimbal import messages


def moves(rig, since=-1.0):
    return [e for e in rig.world.firmware.log if e[1] == messages.MOVE and e[0] > since]


def seconds_pushing(rig, servo, seconds, each=lambda: None):
    """Against a snag: it stands still, and its target is elsewhere."""
    loops = 0
    for _ in range(round(seconds / rig.period)):
        each()
        rig.step()
        loops += servo.velocity == 0 and abs(servo.target - servo.angle) > 2.5
    return loops * rig.period


def test_enabling_and_restarting_move_nothing(make_rig):
    rig = make_rig()
    for enabled in (True, False, True):
        rig.enable(enabled)
        rig.run(1)
    rig.world.reboot()
    rig.run(8)
    assert rig.gimbal.link.tracking and not moves(rig)


@pytest.mark.parametrize("ending", ["cancel", "disable", "wait"])
def test_a_move_asked_of_an_unplugged_gimbal_is_not_made_later(rig, ending):
    rig.world.unplug()
    rig.run(0.2)
    start, command = rig.now, PointGimbal(rig.gimbal, 1, 0)
    if ending == "cancel":
        command.schedule()
        rig.run(0.1)
        command.cancel()
    else:
        rig.gimbal.aim(1, 0)
        rig.enable(ending != "disable")
        rig.run(13 if ending == "wait" else 0.1)
        rig.enable(True)
    rig.world.plug_in()
    rig.run(9)
    assert rig.gimbal.link.tracking and not moves(rig, start)
    assert ("given up" in rig.gimbal.notice.text) == (ending == "wait")


def test_a_first_move_that_is_cancelled_at_once_goes_no_further(make_rig):
    rig = make_rig()
    rig.run(0.5)
    command = PointGimbal(rig.gimbal, 2, 0)
    command.schedule()
    rig.step()
    command.cancel()
    rig.run(1)
    assert abs(rig.world.firmware.pan.angle) < 2 and moves(rig)


@pytest.mark.parametrize("boot_time", [3.9, 6.3])
def test_it_waits_out_the_boot_that_opening_its_port_causes(make_rig, monkeypatch, boot_time):
    monkeypatch.setattr("sim.gimbal.firmware.BOOT_TIME", boot_time)
    rig = make_rig()
    rig.world.restarts_on_open = True
    PointGimbal(rig.gimbal, 1, 0).schedule()
    for _ in range(round((boot_time - 0.1) / rig.period)):
        rig.step()
        assert rig.gimbal.notice.text == "" and "it is starting" in rig.gimbal.hindrance
    rig.run(2)
    assert rig.gimbal.activity.status == "done"


def test_a_scan_outlasts_a_reboot(rig):
    scan = ScanTags(rig.gimbal)
    scan.schedule()
    rig.run(2)
    rig.world.reboot()
    assert rig.finish(scan).status == "done" and set(rig.gimbal.store.tag_map) == {3, 7, 9}


@pytest.mark.parametrize("keeps_asking", [False, True])
@pytest.mark.parametrize("name", ["pan", "tilt"])
def test_a_snagged_servo_is_let_off_while_the_other_carries_on(rig, name, keeps_asking):
    servo = getattr(rig.world.firmware, name)
    servo.reach = (servo.angle - 10, servo.angle + 10)

    def ask():
        free = 0.3 * (rig.now % 1)  # never still
        rig.gimbal.aim(*((1, free) if name == "pan" else (free, 1)))

    ask()
    assert 0.9 < seconds_pushing(rig, servo, 20, ask if keeps_asking else lambda: None) < 1.2
    assert "stuck" in rig.gimbal.notice.text and not rig.gimbal.head.settled


def test_a_snag_is_let_off_even_if_the_other_servo_is_silent(rig):
    firmware = rig.world.firmware
    firmware.pan.jammed, firmware.tilt.answers = True, False
    rig.gimbal.aim(1, 0)
    assert seconds_pushing(rig, firmware.pan, 13) < 1.2
    start = rig.now
    rig.run(1)
    assert not moves(rig, start) and "tilt servo does not answer" in rig.gimbal.notice.text


def test_it_may_back_away_from_a_snag_at_once_and_pass_it_after_a_rest(rig):
    servo = rig.world.firmware.pan
    servo.reach = (-180, 20)
    result = rig.finish(PointGimbal(rig.gimbal, radians(-60), 0))
    assert result.status == "failed" and "Free its cables" in result.message
    assert rig.finish(PointGimbal(rig.gimbal, radians(30), 0)).status == "done"
    servo.reach = (-180, 180)
    assert rig.finish(PointGimbal(rig.gimbal, radians(-60), 0)).status == "failed"
    rig.run(4.1)
    assert servo.angle < 20
    assert rig.finish(PointGimbal(rig.gimbal, radians(-60), 0)).status == "done"
    rig.run(0.5)
    assert servo.angle == pytest.approx(60, abs=0.1) and rig.gimbal.notice.text == ""


@pytest.mark.parametrize("command", [TrackTag, CalibrateNorth])
def test_commands_that_follow_a_tag_name_a_snag_and_do_not_fight_it(rig, command):
    servo = rig.world.firmware.pan
    servo.reach = (-180, 5)
    command(rig.gimbal, 3).schedule()
    assert seconds_pushing(rig, servo, 21) < 1.2
    assert "stuck" in rig.gimbal.activity.message


def test_a_slow_servo_is_not_taken_for_a_stuck_one(rig, monkeypatch):
    monkeypatch.setattr(messages, "SPEED", messages.SPEED // 3)
    for pan in (179, -179):
        assert rig.finish(PointGimbal(rig.gimbal, radians(pan), 0)).status == "done"


def test_a_move_that_cannot_be_made_as_asked_says_why(rig):
    assert "as far as" in rig.finish(PointGimbal(rig.gimbal, 0, 1.5)).message
    assert "as far as" not in rig.finish(PointGimbal(rig.gimbal, radians(180), 0)).message
    assert "must be numbers" in rig.finish(PointGimbal(rig.gimbal, nan, 0)).message
