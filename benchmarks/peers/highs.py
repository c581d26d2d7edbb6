"""HiGHS on one thread, with the model and the set-up of `msd solve --prove`, less its bounds."""

import time
from contextlib import closing
from dataclasses import replace

from benchmarks.peers.start import least_deviation
from benchmarks.peers.trace import Trace
from problems.msd.exact.model import FlowModel
from problems.msd.exact.process import watch_highs
from problems.msd.exact.staff_limits import staff_limits
from problems.msd.search.duties import DutyDesigner

__all__ = ["THREADS", "run"]

THREADS = 1
_START_UP_SECONDS = 2  # the child's imports are not on its clock
_LARGE_SHIFT_DAYS = 3000


def run(trace: Trace, seed: int) -> None:
    """Improve on the plan without shifts, or on a large model the plan of least deviation.

    A small model is solved sooner without the better start.
    """
    instance, began = trace.instance, time.monotonic()
    if instance.candidates.allowed.sum() > _LARGE_SHIFT_DAYS:
        plain = replace(instance, rules=replace(instance.rules, breaks=()))
        start = least_deviation(FlowModel(plain, staff_limits(plain)), trace.time_limit / 2)
        if instance.rules.breaks:  # spread evenly
            start = (manager := DutyDesigner(instance)).plan(manager.state(start))
        trace.offer(time.monotonic() - began, start)
    spent = time.monotonic() - began
    deadline = began + trace.time_limit + _START_UP_SECONDS
    with closing(
        watch_highs(instance, trace.plan, deadline, seed=seed, quick_bounds=False)
    ) as steps:
        for progress in steps:
            if progress.plan is not None:
                trace.offer(spent + progress.seconds, progress.plan)
            if trace.reached or spent + progress.seconds > trace.time_limit:
                break
