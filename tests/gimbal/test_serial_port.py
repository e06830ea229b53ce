"""pyserial and `tagshot gimbal`, through a real pseudo-terminal."""

import contextlib
import json
import os
import threading
import time

import pytest

from hardware.gimbal.link import GimbalLink
from hardware.gimbal.port import BackgroundOpener, UsbPort
from sim.gimbal.firmware import CONFIG, Firmware
from tests.gimbal.helpers import wait_until
from tools import cli
from tools.gimbal import command


def tagshot(capfd, *arguments):
    status = cli.main(["gimbal", *arguments])
    out, err = capfd.readouterr()
    if status:
        assert (status, out, err.count("\n")) == (2, "", 1)
        return err
    return json.loads(out) if "--json" in arguments else out


@pytest.mark.parametrize(
    ("size", "serial", "model"), [(70, 20260001, 99), (69, 20260001, None), (65, None, None)]
)
def test_info(pty_gimbal, capfd, size, serial, model):
    gimbal = pty_gimbal(firmware=Firmware(info_size=size))
    info = tagshot(capfd, "--port", gimbal.name, "--json", "info")
    assert (info["version"], info["serial_number"], info["model_id"]) == ("1.0.9", serial, model)


def test_imu_is_read_through_noise_while_the_gimbal_boots(pty_gimbal, capfd):
    """The one test in real time that waits out a whole boot."""
    firmware = Firmware()
    firmware.base = (5.0, -12.0, 0.0)
    firmware.reboot()
    gimbal = pty_gimbal(firmware=firmware, mangle=lambda data: b"\x02\xfb\x03" + data)
    imu = tagshot(capfd, "imu", "--port", gimbal.name, "--json")
    assert (imu["roll"], imu["pitch"], imu["yaw"]) == pytest.approx((5, -12, 0), abs=0.3)


def test_move_waits_for_the_servos_and_reports_what_they_measure(pty_gimbal, capfd):
    gimbal = pty_gimbal()
    result = tagshot(capfd, "--port", gimbal.name, "--json", "move", "-30", "42")
    assert (result["pan"], result["tilt"]) == pytest.approx((-30, 42), abs=0.1)
    assert result["arrived"] and gimbal.firmware.slow_moves == 0


def test_a_move_to_180_stays_within_the_servos_range(pty_gimbal, capfd):
    text = tagshot(capfd, "--port", pty_gimbal().name, "move", "180", "0")
    assert text == "Arrived. Measured in degrees: pan 179.9, tilt 0.0\n"


def test_a_move_that_does_not_arrive_says_so(pty_gimbal, capfd):
    gimbal = pty_gimbal()
    gimbal.firmware.pan.jammed, gimbal.firmware.tilt.answers = True, False
    text = tagshot(capfd, "--port", gimbal.name, "move", "20", "0")
    assert "DID NOT ARRIVE" in text and "pan 0.0, tilt unknown" in text
    wait_until(lambda: abs(gimbal.firmware.pan.target) < 0.1)


def test_ctrl_c_ends_a_move_where_it_is(pty_gimbal, monkeypatch):
    gimbal, measure = pty_gimbal(), command.measure
    gimbal.firmware.pan.reach = (-180, 20)

    def interrupted(*arguments):
        if gimbal.firmware.pan.target:
            raise KeyboardInterrupt
        return measure(*arguments)

    monkeypatch.setattr(command, "measure", interrupted)
    with contextlib.closing(GimbalLink(lambda: UsbPort(gimbal.name))) as link:
        with pytest.raises(KeyboardInterrupt):
            command.move(link, gimbal.name, 170, 0)
        wait_until(lambda: gimbal.firmware.pan.target <= 20.1)


def test_a_refusal_is_an_error_but_does_not_stop_other_checks(pty_gimbal, capfd):
    gimbal = pty_gimbal()
    gimbal.firmware.state = CONFIG
    assert "1.0.9" in tagshot(capfd, "--port", gimbal.name, "info")
    assert "NACK 3" in tagshot(capfd, "--port", gimbal.name, "move", "0", "0")


def test_a_port_with_no_gimbal_on_it_is_an_error(pty_gimbal, capfd, monkeypatch):
    monkeypatch.setattr("tools.gimbal.command.ANSWER_TIMEOUT", 0.3)
    gimbal = pty_gimbal(mangle=lambda data: b"")
    assert "no answer from a gimbal" in tagshot(capfd, "--port", gimbal.name, "imu")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--port no-such-port info", "cannot open no-such-port"),
        ("info", "--port"),
        ("--port x", "required"),
        ("--port x move nan 0", "PAN: expected a number from -180 to 180"),
        ("--port x move 181 0", "PAN"),
        ("--port x move 0 -91", "TILT"),
    ],
)
def test_bad_input_gives_one_line(capfd, arguments, cause):
    assert cause in tagshot(capfd, *arguments.split())


def test_a_port_in_use_or_a_plain_file_is_named(pty_gimbal, capfd, tmp_path):
    name = pty_gimbal().name
    with contextlib.closing(UsbPort(name)):
        assert "another program is using it" in tagshot(capfd, "--port", name, "info")
    (tmp_path / "notes").write_text("keep")
    assert "not a serial port" in tagshot(capfd, "--port", str(tmp_path / "notes"), "info")
    assert (tmp_path / "notes").read_text() == "keep"


def test_the_driver_survives_a_real_unplugging(pty_gimbal, tmp_path):
    device = tmp_path / "ttyUSB0"
    with contextlib.closing(GimbalLink(BackgroundOpener(str(device)))) as link:

        def step():
            link.update(time.monotonic())

        wait_until(lambda: "No such file" in link.problem, step)
        for _ in range(2):
            gimbal = pty_gimbal()
            device.symlink_to(gimbal.name)
            wait_until(lambda: link.tracking, step)
            link.move(10, 0)
            wait_until(lambda gimbal=gimbal: gimbal.firmware.pan.angle > 9, step)
            gimbal.close()
            device.unlink()
            wait_until(lambda: not link.connected and link.problem, step)


def test_a_port_that_is_slow_to_open_does_not_hold_up_the_loop(monkeypatch):
    may_open = threading.Event()

    def slow_port(name):
        may_open.wait(10)
        raise OSError("opened at last")

    monkeypatch.setattr("hardware.gimbal.port.UsbPort", slow_port)
    link = GimbalLink(BackgroundOpener("COM5"))
    for loop in range(50):
        link.update(loop * 0.02)
    assert link.problem == ""
    may_open.set()
    wait_until(lambda: "opened at last" in link.problem, lambda: link.update(1.0))


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="Windows has no pseudo-terminals")
def test_a_full_output_buffer_is_an_error_not_a_wait():
    master, slave = os.openpty()
    with contextlib.closing(UsbPort(os.ttyname(slave))) as port, pytest.raises(OSError):
        for _ in range(100_000):
            port.write(bytes(100))
    os.close(master)
    os.close(slave)
