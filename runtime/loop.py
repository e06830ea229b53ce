"""Runs one loop's steps in order, times each stage, and keeps one step's error from the rest."""

import time
from collections.abc import Callable
from typing import NamedTuple

import ntcore

from runtime.alerts import WARNING, Notice
from runtime.faults import Faults

REPORT_PERIOD = 1.0
OVERRUN_NOTICE = 5.0  # seconds that an overrun stays on the dashboard
STALL = 3.0  # a gap between loops of this many periods is worth an alert by itself


class Step(NamedTuple):
    name: str
    run: Callable[[float], object]  # takes the loop's start time


class Loop:
    def __init__(
        self,
        period: float,
        faults: Faults,
        stages: dict[str, list[Step]],
        slow: list[tuple[float, Step]],
    ) -> None:
        """`slow` jobs take turns, the most overdue one in each loop, as part of the last stage."""
        self._period, self._faults = period, faults
        self._stages = [list(steps) for steps in stages.values()]
        self._stages[-1].append(Step("Slow jobs", self._run_slow_job))
        self._slow = [*slow, (REPORT_PERIOD, Step("Loop timing", self._report))]
        self._due = [0.0] * len(self._slow)
        table = ntcore.NetworkTableInstance.getDefault().getTable("Loop")
        self._publishers = [
            table.getDoubleTopic(f"{name}Ms").publish() for name in (*stages, "Total", "WorstGap")
        ]
        self._spent = [0.0] * len(stages)
        self._loops = self._late = 0
        self._last_start: float | None = None
        self._worst_gap = self._clear_at = 0.0
        self._notice = Notice(WARNING)

    def run(self, now: float) -> None:
        self.run_on(lambda: now)

    def run_on(self, read: Callable[[], float]) -> None:
        """`read` takes in the loop's inputs, as part of the first stage, and gives their time."""
        started = time.perf_counter()
        try:
            now = read()
        except Exception as error:
            self._faults.contain("Read", error)
            return
        gap = 0.0 if self._last_start is None else now - self._last_start
        self._last_start = now
        self._loops += 1
        self._late += gap > 1.5 * self._period
        self._worst_gap = max(self._worst_gap, gap)
        for i, steps in enumerate(self._stages):
            for name, run in steps:
                try:
                    run(now)
                except Exception as error:
                    self._faults.contain(name, error)
            ended = time.perf_counter()
            self._spent[i] += ended - started
            started = ended

    def _run_slow_job(self, now: float) -> None:
        due = min(self._due)
        if now >= due:
            i = self._due.index(due)
            period, (name, run) = self._slow[i]
            self._due[i] = now + period - self._period / 2
            try:
                run(now)
            except Exception as error:
                self._faults.contain(name, error)

    def _report(self, now: float) -> None:
        means = [spent / self._loops for spent in self._spent]
        for publisher, seconds in zip(
            self._publishers, (*means, sum(means), self._worst_gap), strict=True
        ):
            publisher.set(round(seconds * 1e3, 2))
        if self._worst_gap > STALL * self._period or self._late > self._loops / 10:
            worst, period = self._worst_gap * 1e3, self._period * 1e3
            self._notice.show(f"Loop overrun: up to {worst:.0f} ms for a {period:.0f} ms period")
            self._clear_at = now + OVERRUN_NOTICE
        elif now > self._clear_at:
            self._notice.show("")
        self._spent[:] = [0.0] * len(self._spent)
        self._loops = self._late = 0
        self._worst_gap = 0.0
