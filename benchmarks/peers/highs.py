"""HiGHS on one thread, with the model and the set-up of `msd solve --prove`."""

import time
from contextlib import closing

from benchmarks.peers.trace import Trace
from problems.msd.exact.process import watch_highs
from problems.msd.plan import Plan

__all__ = ["THREADS", "run"]

THREADS = 1
_START_UP_SECONDS = 2  # the child's imports are not on its clock


def run(trace: Trace, seed: int) -> None:
    """Improve on the plan without shifts, which is feasible unless a rule says otherwise."""
    deadline = time.monotonic() + trace.time_limit + _START_UP_SECONDS
    with closing(watch_highs(trace.instance, Plan(), deadline, seed)) as steps:
        for progress in steps:
            if progress.plan is not None:
                trace.offer(progress.seconds, progress.plan)
            if trace.reached or progress.seconds > trace.time_limit:
                break
