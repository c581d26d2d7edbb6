"""Plans with breaks after 2 s, beside HiGHS after 30 s on Aykin's model. Each has one core.

The instances are set 3 and the call center's week. One break is a lunch of 30 minutes, 3 to 5 hours
into the shift. Three are a slot after 1h to 2h30, lunch after 3h to 4h30, and a slot after 5h to
6h30. With hourly slots, lunch is an hour. "Afterwards" solves without breaks for 1 s, and lets
HiGHS place them: for the demand as it is, or raised by the share of 8 hours that they take.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean
from time import perf_counter

import numpy as np

from benchmarks.harness import Bench
from benchmarks.shift_design import files, job, peer_job, read, scored
from easylocal.experiments import Job, Measurement
from easylocal.experiments.tables import markdown
from problems import msd
from problems.msd.exact.linear import load
from problems.msd.exact.model import FlowModel

_WEEK = "large/call-center-week.txt"
_OTHERS = ("HiGHS", "afterwards", "afterwards, raised")


def with_breaks(path: Path, count: int) -> msd.Instance:
    instance = read(path)
    slot, lunch = instance.slot_minutes, max(instance.slot_minutes, 30)
    three = [f"First=1h-2h30/{slot}m", f"Lunch=3h-4h30/{lunch}m", f"Last=5h-6h30/{slot}m"]
    breaks = map(msd.Break.parse, three if count == 3 else [f"Lunch=3h-5h/{lunch}m"])
    return replace(instance, rules=msd.Rules(breaks=tuple(breaks)))


def afterwards(path: Path, count: int, is_raised: bool, time_limit: float) -> Measurement:
    began, instance = perf_counter(), with_breaks(path, count)
    away = is_raised * sum(rule.minutes for rule in instance.rules.breaks) / 480
    plain = replace(instance, demand=np.rint(instance.demand / (1 - away)), rules=msd.Rules())
    staff = np.zeros(instance.candidates.allowed.shape, np.int64)
    for shift, by_day in msd.solve(plain, time_limit=time_limit).plan.staffing(plain).items():
        staff[shift] = by_day
    model = FlowModel(instance, staff)
    model.lower[: np.count_nonzero(staff)] = staff[staff > 0]
    highs = load(model.program, np.r_[model.side_arcs, model.binaries], time_limit=10.0)
    highs.run()
    outcome = msd.Outcome(instance, model.plan(highs.getSolution().col_value))
    found = Measurement(cost=outcome.cost, seconds=perf_counter() - began)
    return scored(found, instance, outcome.to_dict())


def run(bench: Bench) -> str:
    names, jobs = [*files(bench, "set3"), _WEEK], []
    cases = {f"{name}, {count}": (name, count) for count in (1, 3) for name in names}
    for case, (name, count) in cases.items():
        path = bench.data / "msd" / name
        instance = partial(with_breaks, path, count)
        jobs.append(job(case, instance, "default", time_limit=bench.seconds(2)))
        jobs.append(peer_job(case, instance, "HiGHS", time_limit=bench.seconds(30)))
        for is_raised, solver in enumerate(_OTHERS[1:]):
            work = partial(afterwards, path, count, bool(is_raised), bench.seconds(1))
            jobs.append(Job(case, solver, 0, work, {}))
    costs = {(record.instance, record.solver): record.cost or 0 for record in bench.run(jobs)}

    groups: dict[tuple[str, int], list[str]] = {}
    for case, (name, count) in cases.items():
        slots = f"Set 3, {read(bench.data / 'msd' / name).slot_minutes}-minute slots"
        groups.setdefault(("Call center" if name == _WEEK else slots, count), []).append(case)
    rows: list[list[object]] = []
    for (group, count), own in [*sorted(groups.items()), (("All", 0), list(cases))]:
        gaps = [[costs[c, "default"] / costs[c, other] - 1 for c in own] for other in _OTHERS]
        figures = fmean(gaps[0]), max(gaps[0]), *map(fmean, gaps[1:])
        rows.append([group, count or "", len(own), *(f"{gap:+.1%}" for gap in figures)])
    header = ["To HiGHS: mean", "Greatest", "To afterwards", "To afterwards, raised"]
    return markdown(["Instances", "Breaks", "Count", *header], rows)
