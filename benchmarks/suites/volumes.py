"""The seconds to turn a year of volumes in five-minute slots into staff, all slots different.

The peer is the textbook recurrence of Erlang C, one slot after another in Python. It is timed on a
hundredth of the slots, and must agree there.
"""

import math
from time import perf_counter

import numpy as np

from benchmarks.harness import Bench
from easylocal.experiments.tables import markdown
from problems import msd

_SLOTS, _SAMPLE = 365 * 288, 100


def _by_recurrence(load: float, handle_time: float) -> int:
    agents, blocked = 0, 1.0
    while True:
        agents += 1
        blocked = load * blocked / (agents + load * blocked)
        if agents > load:
            waiting = agents * blocked / (agents - load * (1 - blocked))
            if waiting * math.exp((load - agents) * 20 / handle_time) <= 0.2:
                return agents


def _timed(volumes: msd.Volumes) -> tuple[list[int], float]:
    began = perf_counter()
    return volumes.staff_needed().tolist(), perf_counter() - began


def run(bench: Bench) -> str:
    rng, rows = np.random.default_rng(0), []
    _timed(msd.Volumes([1], 5, 180))  # which imports SciPy
    for most in (50, 10_000):
        arrivals, times = rng.uniform(0, most, _SLOTS), rng.uniform(100, 300, _SLOTS)
        staff, plain = _timed(volumes := msd.Volumes(arrivals, 5, times))
        patient = _timed(msd.Volumes(arrivals, 5, times, patience="5m"))[1]
        began, slots = (
            perf_counter(),
            zip(volumes.load[::_SAMPLE].tolist(), times[::_SAMPLE].tolist(), strict=True),
        )
        if [_by_recurrence(*slot) for slot in slots] != staff[::_SAMPLE]:
            raise ChildProcessError("the recurrence gives other staff")
        peer = _SAMPLE * (perf_counter() - began)
        rows.append(
            [f"{most:,}", f"{plain:.2f}", f"{patient:.2f}", f"{peer:.1f}", f"{peer / plain:.0f}"]
        )
    return markdown(["Most load", "Erlang C", "Erlang A", "Recurrence", "Ratio"], rows)
