"""Lifts fuel to the launcher, with any number of rollers, and clears its own jams."""

import math

from commands2 import Command, Subsystem

import compat
import config as entry
from runtime.alerts import INFO, Notice
from runtime.state import RobotState
from subsystems.mechanism.jam import evidence
from subsystems.mechanism.registry import Mechanisms
from subsystems.mechanism.roller import Roller

STALLED, STALL_TIME = 10.0, 0.12  # rad/s of a rotor, and seconds
REVERSE_TIME = 0.3
MOST_TRIES, CLEAN_RUN = 3, 1.0  # seconds of feeding after which a jam counts as cleared
GIVE_UP_TIME, NOTICE_TIME = 5.0, 5.0


@compat.keeps_old_attributes
class Feeder(Subsystem):
    def __init__(self, config: entry.Feeder, mechanisms: Mechanisms, state: RobotState) -> None:
        super().__init__()
        self.rollers = [mechanisms.build(name, Roller) for name in config.rollers]
        self.has_beam = config.beam_break is not None
        self._beam, self._state = config.beam_break, state
        self._stalled_for = self._clean_for = 0.0
        self._tries, self._keeps_jamming = 0, False
        self._jammed_at, self._stalled = -math.inf, self.rollers[-1]
        self._note, self._error = Notice(INFO), Notice()

    @property
    def problem(self) -> str:
        """Why it cannot feed, or nothing."""
        for roller in self.rollers:
            if not roller.working:
                return f"{roller.title} motor is not working"
        return "Feeder is jammed" if self._has_given_up else ""

    @property
    def clearing(self) -> bool:
        return self._tries <= MOST_TRIES and self._state.now < self._jammed_at + REVERSE_TIME

    @property
    def ball_waiting(self) -> bool:
        """Before the last roller. Always false without a beam break."""
        beam = self._beam
        return beam is not None and self._state.inputs.switches[beam.channel] != beam.active_low

    def forward(self) -> None:
        self._run(self.rollers)

    def wait(self) -> None:
        """Feeds nothing. With a beam break, it brings the next ball up to the last roller."""
        self._run(self.rollers[:-1] if self.has_beam and not self.ball_waiting else [])

    def reverse(self) -> None:
        for roller in self.rollers:
            roller.reverse()

    def eject(self) -> Command:
        return self.runEnd(self.reverse, self.stop).withName("Eject")

    def stop(self) -> None:
        self._stalled_for = 0.0
        for roller in self.rollers:
            roller.stop()

    def publish(self, now: float) -> None:
        name, lasting = self._stalled.title, self._keeps_jamming
        recent = now < self._jammed_at + NOTICE_TIME and not lasting
        self._note.show(f"{name} jammed, and was reversed to clear it" if recent else "")
        self._error.show(
            f"{name} keeps jamming: eject with the driver's left trigger" if lasting else ""
        )

    @property
    def _has_given_up(self) -> bool:
        return self._tries > MOST_TRIES and self._state.now < self._jammed_at + GIVE_UP_TIME

    def _run(self, running: list[Roller]) -> None:
        if self.clearing:
            self.reverse()
            return
        if self._has_given_up or not running:
            self.stop()
            return
        for roller in self.rollers:
            if roller in running:
                roller.forward()
            else:
                roller.stop()
        self._watch_for_a_jam(running)

    def _watch_for_a_jam(self, running: list[Roller]) -> None:
        dt = self._state.dt
        for roller in running:
            if roller.working and abs(roller.velocity) * roller.config.motor.ratio < STALLED:
                self._stalled_for += evidence(dt)
                if self._stalled_for > STALL_TIME:
                    self._stalled, self._jammed_at = roller, self._state.now
                    self._stalled_for = self._clean_for = 0.0
                    self._tries = self._tries % (MOST_TRIES + 1) + 1  # anew after each rest
                    self._keeps_jamming |= self._tries > MOST_TRIES
                return
        self._stalled_for, self._clean_for = 0.0, self._clean_for + dt
        if self._clean_for > CLEAN_RUN:
            self._tries, self._keeps_jamming = 0, False
