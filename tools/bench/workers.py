"""One process can hold only one match at a time, so each core gets a process."""

import multiprocessing
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

from tools.report import progress

MOST_WORKERS = 8
Job = TypeVar("Job")
Result = TypeVar("Result")


def play_all(
    play: Callable[[Job], Result], jobs: Sequence[Job], jobs_per_process: int | None = None
) -> dict[Job, Result]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers = min(cores or 1, MOST_WORKERS, len(jobs))
    spawn = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, spawn, max_tasks_per_child=jobs_per_process)
    played = {}
    try:
        with progress(len(jobs), "Playing") as bar:
            for job, result in zip(jobs, pool.map(play, jobs), strict=True):
                played[job] = result
                bar.update()
    finally:
        pool.shutdown(cancel_futures=True)
    return played
