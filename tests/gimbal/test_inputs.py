"""A loop's record holds all that the gimbal's code acts on, so a run can be played again."""

import ast
import json

import ntcore
import pytest

from hardware.gimbal.inputs import GimbalInputs
from hardware.gimbal.store import GimbalStore
from lib.gimbal import topics
from lib.gimbal.calibration import Calibration
from lib.gimbal.tag_map import Place
from subsystems.gimbal.state import describe
from tests.gimbal.helpers import QuickEye, tag_at, wait_until
from tools.gimbal.rig import Rig


@pytest.fixture
def page():
    requests = ntcore.NetworkTableInstance.getDefault().getStringTopic(topics.REQUEST).publish()

    def ask(rig, action, **values):
        request = {"version": 1, "id": 1, "time": rig.now, "action": action, "values": values}
        requests.set(json.dumps(request))

    yield ask
    requests.close()


def loop(rig, inputs):
    """The bytes that one loop writes, and the state that it leaves."""
    rig.gimbal.update(rig.now, rig.enabled, inputs)
    rig.controls.update(rig.now)
    rig.scheduler.run()
    return rig.gimbal.link.written, describe(rig.gimbal)


def test_a_second_gimbal_fed_the_records_writes_the_same_bytes(page, tmp_path, monkeypatch):
    monkeypatch.setattr("sim.gimbal.firmware.BOOT_TIME", 0.5)
    store = GimbalStore(tmp_path)
    store.save_map({7: Place(1.7, 0.1, 2.0, 90.0)})
    store.save_calibration(Calibration(1.25, 1.1, 0.3))
    store.close()
    (tmp_path / "gimbal-calibration.tmp").mkdir()  # so that the next save fails
    records, outputs, on_the_cable = [], [], b""
    with Rig(QuickEye({3: tag_at(20), 7: tag_at(-100, 2.0)}), data=tmp_path) as rig:

        def run(seconds):
            nonlocal on_the_cable
            for _ in range(round(seconds / rig.period)):
                rig.step_world()
                records.append((rig.enabled, rig.gimbal.read(rig.now)))
                outputs.append(loop(rig, records[-1][1]))
                on_the_cable += b"".join(data for _, data in rig.world.cable.to_gimbal)

        rig.turn_rate = 0.2
        run(0.5)
        page(rig, "track", tag=7)
        run(1.5)
        assert on_the_cable == b"".join(written for written, _ in outputs)
        rig.world.unplug()
        run(1.5)
        rig.world.plug_in()
        run(2.5)
        page(rig, "reset-calibration")
        run(0.1)
        wait_until(lambda: rig.gimbal.store.problem)
        page(rig, "move", pan=170, tilt=0)
        run(0.3)
        rig.enable(False)
        run(6)
    shown = json.dumps([state for _, state in outputs])
    for text in ("Tracking tag 7", "cannot open", "could not be saved", "robot was disabled"):
        assert text in shown

    with Rig() as rig:
        rig.turn_rate = 0.2
        rig.world.unplug()
        monkeypatch.setattr(rig.gimbal.link, "read", None)
        for (enabled, inputs), expected in zip(records, outputs, strict=True):
            rig.enable(enabled)
            rig.step_world()
            plain = GimbalInputs(*ast.literal_eval(repr(tuple(inputs))))
            assert loop(rig, plain) == expected


def test_a_failed_write_is_in_the_next_record(rig):
    def refuse(data):
        raise OSError("buffer full")

    rig.world.cable.write = refuse
    rig.gimbal.aim(1, 0)
    assert rig.gimbal.connected
    inputs = rig.gimbal.read(rig.now)
    assert not inputs.port_open and "buffer full" in inputs.port_failure
    rig.gimbal.update(rig.now, True, inputs)
    assert not rig.gimbal.connected and "buffer full" in rig.gimbal.link.problem


def test_the_controls_work_as_a_scheduled_command(rig, page):
    def run(seconds):
        for _ in range(round(seconds / rig.period)):
            rig.step_world()
            rig.gimbal.update(rig.now, rig.enabled)
            rig.scheduler.run()

    rig.controls.schedule()
    page(rig, "move", pan=30, tilt=0)
    run(1)
    assert rig.world.firmware.pan.angle == pytest.approx(30, abs=0.1)
    rig.enable(False)
    rig.gimbal.store.calibration = Calibration(1.5, 1.2, 0.4)
    page(rig, "reset-calibration")
    run(0.1)
    assert rig.gimbal.store.calibration == Calibration()
    assert rig.controls.isScheduled() and not rig.controls.getRequirements()
