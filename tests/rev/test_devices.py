"""RevMotor with REV's own settings classes, and a stand-in SPARK that can fail or be slow."""

import math
import threading
import time

import pytest

from config import Follower, SparkMax
from hardware.device_list import MotorSpec

rev = pytest.importorskip("rev", reason="robotpy-rev is in the dev group")

from hardware.rev_motor import RevMotor  # noqa: E402

OK = rev.REVLibError.kOk
ARM = SparkMax(7, ratio=40, kp=60, ks=0.2, kv=5, max_voltage=6)


class FakeSpark:
    """It is its own encoder and controller. It outlives a RevMotor, as a real one does."""

    def __init__(self):
        self.turns = self.rpm = self.output = 0.0
        self.on_bus, self.saves, self.request = True, True, None
        self.configured = []  # the reset and persist modes of each call
        self.answers = threading.Event()
        self.answers.set()
        self.waited_in = set()

    def _answer(self):
        self.waited_in.add(threading.current_thread())
        self.answers.wait(10)
        return OK if self.on_bus else rev.REVLibError.kTimeout

    def configure(self, config, reset, persist):
        if persist == rev.PersistMode.kPersistParameters and not self.saves:
            return rev.REVLibError.kError
        if (status := self._answer()) == OK:
            self.configured.append(reset == rev.ResetMode.kResetSafeParameters)
        return status

    def setPosition(self, turns):
        if (status := self._answer()) == OK:
            self.turns = turns
        return status

    def setSetpoint(self, *request):
        self.request = request

    def getLastError(self):
        return OK if self.on_bus else rev.REVLibError.kTimeout

    def getEncoder(self):
        return self

    getClosedLoopController = getEncoder

    def setPeriodicFrameTimeout(self, milliseconds): ...
    def getPosition(self):
        return self.turns

    def getVelocity(self):
        return self.rpm

    def getAppliedOutput(self):
        return self.output

    def getBusVoltage(self):
        return 12.0

    def getOutputCurrent(self):
        return 10.0


@pytest.fixture
def sparks(monkeypatch):
    found = {7: FakeSpark(), 8: FakeSpark()}
    monkeypatch.setattr(rev, "SparkMax", lambda can_id, kind: found[can_id])
    return found


def start(config=ARM, just_on=True):
    return RevMotor(MotorSpec(config, (-1.0, 1.0)), config, just_on)


def until(motor, condition):
    for _ in range(2000):
        motor.refresh(0.0)
        if condition(motor.read()):
            return motor.read()
        time.sleep(0.005)
    raise AssertionError(motor.read())


def test_a_zero_outlasts_a_code_restart_but_not_a_reboot_or_an_edit_to_inverted(sparks):
    until(start(), lambda inputs: inputs.zeroed)
    sparks[7].turns += 40 * 0.5 / math.tau
    restarted = start(just_on=False)
    assert until(restarted, lambda inputs: inputs.zeroed).position == pytest.approx(0.5)
    for sign in (1, -1):  # whether or not the firmware negates its count
        sparks[7].turns *= sign
        flipped = start(SparkMax(7, ratio=40, kp=60, inverted=True), just_on=False)
        assert not until(flipped, lambda inputs: inputs.connected).zeroed
    sparks[7].turns = 0.0
    restarted.refresh(0.0)
    assert not restarted.read().zeroed


def test_the_loop_never_waits_for_a_spark(sparks):
    motor = start(SparkMax(7, ratio=40, kp=60, followers=(Follower(8),)))
    for spark in sparks.values():
        spark.answers.clear()
        spark.waited_in.clear()
    motor.refresh(0.0)
    motor.set_voltage(-1.0, past_limits=True)
    motor.set_position(0.25)
    motor.engage_follower(0, True)
    motor.refresh(0.02)
    assert not motor.read().zeroed
    for spark in sparks.values():
        spark.answers.set()
    until(motor, lambda _: len(sparks[7].configured) == len(sparks[8].configured) == 2)
    assert until(motor, lambda inputs: inputs.zeroed).position == pytest.approx(0.25)
    assert not any(threading.current_thread() in spark.waited_in for spark in sparks.values())


def test_one_that_is_missing_gets_its_settings_when_it_appears_and_again_if_unsaved(sparks):
    sparks[7].on_bus = sparks[7].saves = False
    motor = start()
    assert not until(motor, lambda inputs: not inputs.connected).configured
    for _ in range(2):
        sparks[7].on_bus, sparks[7].configured = True, []
        until(motor, lambda inputs: inputs.configured and any(sparks[7].configured))
        sparks[7].on_bus = False
        assert until(motor, lambda inputs: not inputs.connected).volts == 0


def test_volts_are_limited_and_a_braking_current_is_negative(sparks):
    motor = start()
    motor.set_voltage(-9.0)
    assert sparks[7].request[0] == pytest.approx(-0.5)
    sparks[7].rpm, sparks[7].output = 4000.0, 0.1
    inputs = until(motor, lambda inputs: inputs.connected)
    assert inputs.amps == -10 and inputs.velocity == pytest.approx(100 * math.tau / 60)


@pytest.mark.parametrize(
    ("rpm", "output", "way"), [(600, 0.5, 1), (-600, -0.5, 1), (-600, 0.5, -1)]
)
def test_a_followers_direction_is_judged_by_its_own_output(sparks, rpm, output, way):
    motor = start(SparkMax(7, ratio=1, kp=1, followers=(Follower(8, opposed=True),)))
    motor.engage_follower(0, True)
    sparks[7].rpm, sparks[7].output, sparks[8].rpm, sparks[8].output = 600, 0.5, rpm, output
    motor.refresh(0.0)
    motor.refresh(0.02)
    assert motor.read().followers[0].velocity == pytest.approx(way * 10 * math.tau)
