"""A mechanism's motor and its followers, on SPARK MAX or SPARK Flex.

This module and rev_device.py need robotpy-rev, and are imported only for a robot that has a SPARK.
"""

import math
from typing import Any

import rev

from config import Spark, ThroughBore
from hardware import rev_device
from hardware.device_list import MotorSpec
from hardware.inputs import FollowerInputs, MotorInputs
from hardware.phoenix_motor import REZERO_WAIT
from hardware.rev_device import SparkDevice
from hardware.rev_settings import FULL_VOLTS, encoder_period, feedforward, position_goal, speed_goal
from lib.maths import clamp
from lib.motors import MOST_ROTOR_TURNS

CONTROL = rev.SparkLowLevel.ControlType
Request = tuple[float, Any]  # a goal, and the kind of control
NEUTRAL: Request = (0.0, CONTROL.kDutyCycle)
UNZEROED_TURNS = 2.0  # a SPARK powers on reading 0, and may have been jogged since
DRIVING_VOLTS = 0.5

rev.StatusLogger.disableAutoLogging()  # or it writes every report to the roboRIO's disk


class RevMotor:
    def __init__(
        self,
        spec: MotorSpec,
        motor: Spark,
        starts_at_zero: bool,
        encoder: ThroughBore | None = None,
    ) -> None:
        """`encoder` is the one on its data port."""
        settings = rev_device.leader_settings(spec, motor, encoder)
        self.leader = SparkDevice(motor, motor.can_id, settings)
        self.followers = [
            SparkDevice(motor, each.can_id, rev_device.follower_settings(spec, motor, each.opposed))
            for each in motor.followers
        ]
        self._config, self._has_limits = motor, spec.limits is not None
        self._controller = self.leader.spark.getClosedLoopController()
        self._turns, self._zero_turns = motor.turns_per_radian, rev_device.zero_turns(motor)
        self._may_assume_zero = starts_at_zero
        self._inputs, self._request = MotorInputs(), NEUTRAL
        self._position, self._zeroed, self._limits_on = 0.0, False, True
        self._count: float | None = None  # in turns, as the SPARK last reported it
        self._now, self._told_at = 0.0, -math.inf
        self._told: float | None = None  # a position that has yet to show in its reports
        self._goal: tuple[float, float] | None = None  # position and velocity, while it has one
        self._engaged = [False] * len(self.followers)
        self._senses = [1.0] * len(self.followers)

    def refresh(self, now: float) -> None:
        """Takes the newest reports, which REV's library has already received."""
        leader, self._now = self.leader, now
        velocity = leader.read_speed() * math.tau / 60 / self._config.ratio
        volts = amps = 0.0
        if leader.connected:
            volts = leader.spark.getAppliedOutput() * leader.spark.getBusVoltage()
            amps = self._signed(leader.spark.getOutputCurrent(), volts, velocity)
            if self._has_limits and leader.configured:
                self._take_position(leader.encoder.getPosition(), velocity)
            if self._goal:
                self._request = self._position_request(*self._goal, velocity)
            # REV's simulation has been seen to drop a request that was sent only once.
            self._controller.setSetpoint(*self._request)
        followers = tuple(self._read_follower(i, volts) for i in range(len(self.followers)))
        self._inputs = MotorInputs(
            self._position,
            velocity,
            volts,
            amps,
            leader.connected,
            leader.configured,
            self._zeroed,
            followers,
        )

    def read(self) -> MotorInputs:
        return self._inputs

    def set_voltage(self, volts: float, past_limits: bool = False) -> None:
        most = min(self._config.max_voltage, FULL_VOLTS)
        self._keep_limits(not past_limits)
        self._send(clamp(volts, -most, most) / FULL_VOLTS, CONTROL.kDutyCycle)

    def go_to(self, position: float, velocity: float = 0.0) -> None:
        self._keep_limits(True)
        self._send(*self._position_request(position, velocity, self._inputs.velocity))
        self._goal = position, velocity

    def spin_at(self, velocity: float) -> None:
        if self._has_limits or not self._config.kp:  # it has no gain for a speed
            self.set_voltage(feedforward(self._config, velocity))
            return
        goal = speed_goal(self._config, velocity)
        self._send(60 * goal * self._turns, CONTROL.kVelocity)

    def stop(self) -> None:
        self._send(*NEUTRAL)

    def set_position(self, position: float) -> None:
        now_reads = self._count if self._told is None and self.leader.connected else None
        self.leader.set_position(self._zero_turns + position * self._turns, now_reads)
        self._position, self._told, self._told_at = position, position, self._now

    def engage_follower(self, index: int, engaged: bool) -> None:
        self._engaged[index], self._senses[index] = engaged, 1.0
        opposed = self._config.followers[index].opposed
        self.followers[index].change(rev_device.following_change(self._config, opposed, engaged))

    def _position_request(self, position: float, velocity: float, measured: float) -> Request:
        goal = position_goal(self._config, position, velocity, measured)
        return self._zero_turns + goal * self._turns, CONTROL.kPosition

    def _send(self, value: float, control: Any) -> None:
        request, self._goal = (value, control), None
        if request != self._request:
            self._request = request
            self._controller.setSetpoint(*request)

    def _keep_limits(self, on: bool) -> None:
        """No request can ignore a SPARK's soft limits, so they are turned off while it homes."""
        if self._has_limits and on != self._limits_on:
            self._limits_on = on
            self.leader.change(rev_device.limits_change(self._config, on))

    def _signed(self, amps: float, volts: float, velocity: float) -> float:
        """A SPARK reports only the size of its current."""
        back = FULL_VOLTS * velocity * self._config.ratio / self._config.model.free_speed
        return math.copysign(amps, volts - back)

    def _read_follower(self, index: int, leader_volts: float) -> FollowerInputs:
        device = self.followers[index]
        velocity = device.read_speed() * math.tau / 60 / self._config.ratio
        if not (device.connected and device.configured):
            return FollowerInputs(False, 0.0, 0.0)
        # While it follows, its `inverted` is ignored. Its output then shows which way it counts.
        volts = FULL_VOLTS * device.spark.getAppliedOutput()
        steady = leader_volts * self._inputs.volts > 0  # it copies a reversal a moment late
        if self._engaged[index] and steady and min(abs(volts), abs(leader_volts)) > DRIVING_VOLTS:
            self._senses[index] = math.copysign(1.0, volts * leader_volts)
        velocity *= self._senses[index]
        amps = self._signed(device.spark.getOutputCurrent(), leader_volts, velocity)
        return FollowerInputs(True, velocity, amps)

    def _take_position(self, turns: float, velocity: float) -> None:
        self._count, self._zeroed = turns, abs(turns - self._zero_turns) < MOST_ROTOR_TURNS
        position = (turns - self._zero_turns * self._zeroed) / self._turns
        position += velocity * encoder_period(self._config) / 2  # a report's usual age
        if self._may_assume_zero and abs(turns) < UNZEROED_TURNS:
            self.set_position(0.0)
        self._may_assume_zero = False
        if self._told is not None:
            overdue = self._now > self._told_at + REZERO_WAIT
            if self._zeroed and (overdue or abs(position - self._told) < 0.02):
                self._told = None
            elif overdue:  # the request was lost
                self.set_position(self._told)
        if self._told is None:
            self._position = position
