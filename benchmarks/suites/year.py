"""A year with shifts of 4 to 12 hours, after 10 s on one core, each in a new process.

Beside it stand the shifts of its first week, solved for as long, and restaffed over the year by the
flow. In that week a shift weighs a 52nd, as it has a 52nd of the days in which to pay.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.harness import Bench
from benchmarks.shift_design import job, warm_up
from easylocal import current_deadline
from easylocal.experiments.tables import markdown
from problems import msd
from problems.msd.search.manager import ShiftDesigner
from problems.msd.search.shift_set import ShiftSet
from problems.msd.search.state import Staffing


def run(bench: Bench) -> str:
    warm_up()
    rows, limit, weeks = [], bench.seconds(10), 13 if bench.quick else 52
    for minutes in [60] if bench.quick else [15, 5]:
        load = partial(_instance, minutes, weeks)
        msd.solve(load(), time_limit=0.1, backend="compiled")  # so that the job compiles nothing
        (record,) = bench.run([job(f"{minutes} minutes", load, "default", time_limit=limit)])
        figures = record.extras["megabytes"], record.cost, _from_one_week(load(), limit)
        times = record.seconds, record.extras["call_seconds"]
        rows.append([minutes, *(f"{t:.1f}" for t in times), *(f"{f:.0f}" for f in figures)])
    header = ["Slot (minutes)", "Search (s)", "Whole call (s)", "Peak (MB)", "Cost", "From a week"]
    return markdown(header, rows)


def _instance(minutes: int, weeks: int) -> msd.Instance:
    slots = 24 * 60 // minutes
    curve = np.round(8 + 6 * np.sin(np.arange(slots) / slots * 2 * np.pi))
    demand = curve + np.random.default_rng(0).integers(0, 3, (7 * weeks, slots))
    return msd.Instance(demand, minutes, [f"A=00:00-23:{60 - minutes:02}/4h-12h"])


def _from_one_week(year: msd.Instance, limit: float) -> float:
    weights = replace(year.weights, shift=year.weights.shift * 7 / year.days)
    first = year.demand[: 7 * year.slots_per_day]
    plan = msd.solve(
        replace(year, demand=first, weights=weights, day_names=()), time_limit=limit
    ).plan
    shifts = np.array([year.candidates.index(row.shift) for row in plan.shifts])
    manager = ShiftDesigner(year)
    explorer, state = ShiftSet(manager), Staffing(manager.grid)
    quiet = np.arange(first.argmin(), len(year.demand), len(first))
    explorer.restaffer.restaff(state, shifts, quiet, current_deadline())
    explorer.prepare(state, np.random.default_rng(0))  # other cuts free the workers at the first
    return manager.evaluate(state).soft
