"""One SPARK and its settings. Whatever waits for the SPARK's answer is done by a thread."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import rev

from config import Spark, SparkFlex, ThroughBore
from hardware import rev_settings as settings
from hardware.device_list import MotorSpec
from hardware.phoenix_motor import SILENCE, ZERO_TURNS
from lib.encoders import THROUGH_BORE_PULSES

OK = rev.REVLibError.kOk
RETRY_PERIOD = 0.1


def zero_turns(motor: Spark) -> float:
    """As on a Talon, a zeroed count is far from what it is at power-on. It differs with `inverted`,
    so that an edit to that loses the zero."""
    return ZERO_TURNS * (3 if motor.inverted else 1)


def _blank(motor: Spark) -> Any:
    return rev.SparkFlexConfig() if isinstance(motor, SparkFlex) else rev.SparkMaxConfig()


def _idle(brake: bool) -> Any:
    modes = rev.SparkBaseConfig.IdleMode
    return modes.kBrake if brake else modes.kCoast


def _shared_settings(spec: MotorSpec, motor: Spark, inverted: bool, period: float) -> Any:
    config = _blank(motor)
    config.inverted(inverted).disableFollowerMode().voltageCompensation(settings.FULL_VOLTS)
    config.smartCurrentLimit(max(1, round(motor.stator_limit)))
    milliseconds = round(1000 * settings.SPEED_PERIOD)
    if motor.is_docked_vortex:
        config.encoder.quadratureMeasurementPeriod(milliseconds).quadratureAverageDepth(8)
    else:
        samples = settings.speed_samples(spec, motor)
        config.encoder.uvwMeasurementPeriod(milliseconds).uvwAverageDepth(samples)
    signals, milliseconds = config.signals, round(1000 * period)
    # A report that is not always on is asked for when it is first read, which could wait.
    signals.primaryEncoderPositionAlwaysOn(True).primaryEncoderPositionPeriodMs(milliseconds)
    signals.primaryEncoderVelocityAlwaysOn(True).primaryEncoderVelocityPeriodMs(milliseconds)
    signals.appliedOutputAlwaysOn(True).appliedOutputPeriodMs(round(1000 * settings.OUTPUT_PERIOD))
    return config


def leader_settings(spec: MotorSpec, motor: Spark, encoder: ThroughBore | None) -> Any:
    """It counts turns of its rotor, and its speeds are in rpm."""
    config = _shared_settings(spec, motor, motor.inverted, settings.encoder_period(motor))
    config.setIdleMode(_idle(motor.brake))
    per_turn = motor.kp / motor.ratio / settings.FULL_VOLTS
    most = min(motor.max_voltage / settings.FULL_VOLTS, 1.0)
    # A mechanism holds either a position or a speed, so one slot of gains is enough.
    config.closedLoop.P(per_turn if spec.limits else per_turn / 60).outputRange(-most, most)
    if spec.limits:
        low, high = (zero_turns(motor) + limit * motor.turns_per_radian for limit in spec.limits)
        config.softLimit.reverseSoftLimit(low).forwardSoftLimit(high)
        config.softLimit.reverseSoftLimitEnabled(True).forwardSoftLimitEnabled(True)
    if encoder:
        start, end, _ = THROUGH_BORE_PULSES[encoder.version]
        config.absoluteEncoder.startPulseUs(start).endPulseUs(end).averageDepth(4)
        config.absoluteEncoder.zeroOffset(0).inverted(False)
        config.signals.absoluteEncoderPositionAlwaysOn(True).absoluteEncoderPositionPeriodMs(10)
    return config


def follower_settings(spec: MotorSpec, motor: Spark, opposed: bool) -> Any:
    """It powers on coasting, and follows only once it is told to."""
    config = _shared_settings(spec, motor, motor.inverted != opposed, 0.02)
    return config.setIdleMode(_idle(False))


def limits_change(motor: Spark, on: bool) -> Any:
    config = _blank(motor)
    config.softLimit.reverseSoftLimitEnabled(on).forwardSoftLimitEnabled(on)
    return config


def following_change(motor: Spark, opposed: bool, follows: bool) -> Any:
    config = _blank(motor).setIdleMode(_idle(follows and motor.brake))
    return config.follow(motor.can_id, opposed) if follows else config.disableFollowerMode()


class SparkDevice:
    """Only the constructor waits for the CAN bus."""

    def __init__(self, motor: Spark, can_id: int, config: Any) -> None:
        kind: Any = rev.SparkFlex if isinstance(motor, SparkFlex) else rev.SparkMax
        self.spark = kind(can_id, rev.SparkLowLevel.MotorType.kBrushless)
        self.spark.setPeriodicFrameTimeout(round(1000 * SILENCE))
        self.encoder = self.spark.getEncoder()
        self.connected = True
        self.configured = False
        self._config, self._saved = config, False
        self._change: Any = None  # to its settings, which a reboot undoes
        self._jobs: dict[str, Callable[[], bool]] = {}  # the newest of each kind, until it succeeds
        self._lock, self._wake = threading.Lock(), threading.Event()
        if not self._configure():
            self._ask("configure", self._configure)
        threading.Thread(target=self._work, name=f"SPARK {can_id}", daemon=True).start()

    def read_speed(self) -> float:
        """In rpm. This is also what finds out whether it is `connected`."""
        rpm = self.encoder.getVelocity()
        was_connected, self.connected = self.connected, self.spark.getLastError() == OK
        if self.connected and not was_connected:  # perhaps from a reboot
            if not self._saved:
                self.configured = False
                self._ask("configure", self._configure)
            if self._change is not None:
                self.change(self._change)
        return rpm if self.connected else 0.0

    def change(self, config: Any) -> None:
        """Replaces the last change, so it must set the same values."""
        self._change = config
        self._ask("change", partial(self._send, config, False, False))

    def set_position(self, turns: float, now_reads: float | None) -> None:
        """Given what it `now_reads`, it allows for any motion until the request is sent."""

        def send() -> bool:
            nonlocal now_reads
            moved = 0.0 if now_reads is None else self.encoder.getPosition() - now_reads
            now_reads = None  # a try that seems to fail may still have changed the count
            return bool(self.encoder.setPosition(turns + moved) == OK)

        self._ask("position", send)

    def _configure(self) -> bool:
        # Saved settings outlast a reboot, but a SPARK will not save while the robot is enabled.
        self._saved = self._send(self._config, True, True)
        self.configured = self._saved or self._send(self._config, True, False)
        return self.configured

    def _send(self, config: Any, reset: bool, save: bool) -> bool:
        resets, saves = rev.ResetMode, rev.PersistMode
        status = self.spark.configure(
            config,
            resets.kResetSafeParameters if reset else resets.kNoResetSafeParameters,
            saves.kPersistParameters if save else saves.kNoPersistParameters,
        )
        return bool(status == OK)

    def _ask(self, kind: str, job: Callable[[], bool]) -> None:
        with self._lock:
            self._jobs[kind] = job
        self._wake.set()

    def _work(self) -> None:
        while True:
            self._wake.wait(RETRY_PERIOD if self._jobs else None)
            self._wake.clear()
            for kind in ("configure", "position", "change"):
                if (job := self._jobs.get(kind)) is None:
                    continue
                if not (self.connected and job()):
                    break
                with self._lock:
                    if self._jobs.get(kind) is job:
                        del self._jobs[kind]
