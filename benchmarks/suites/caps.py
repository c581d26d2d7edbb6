"""Plans under a cap after 2 s on one core, beside what `--prove` makes of them in 15 s more.

The instances are set 3. The cap on workers is three quarters of the busiest day of the plan without
it, and that on hours three quarters of its hours.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean

from benchmarks.harness import Bench
from benchmarks.shift_design import files, read, scored
from easylocal.experiments import Job, Measurement
from easylocal.experiments.tables import markdown
from problems import msd


def measure(path: Path, cap: str, time_limit: float, proof_limit: float) -> Measurement:
    instance = read(path)
    free = msd.solve(instance, max_evaluations=100_000)
    busiest = max(map(sum, zip(*free.plan.staffing(instance).values(), strict=True)))
    rules = msd.Rules(max_workers=(msd.WorkerLimit(3 * busiest // 4),))
    if cap == "hours":
        rules = msd.Rules(max_hours=3 * free.score.worked_minutes // 240)
    outcome = msd.solve(instance := replace(instance, rules=rules), time_limit=time_limit)
    proved = msd.prove(outcome, proof_limit)
    assert proved.proof is not None
    extras = {"best": proved.cost, "bound": proved.proof.lower_bound}
    return scored(
        Measurement(cost=outcome.cost, seconds=time_limit, extras=extras),
        instance,
        outcome.to_dict(),
    )


def run(bench: Bench) -> str:
    rows: list[list[object]] = []
    for cap, names in {"workers": files(bench, "set3"), "hours": files(bench, "set3")[::3]}.items():
        limits = bench.seconds(2), bench.seconds(15)
        works = {n: partial(measure, bench.data / "msd" / n, cap, *limits) for n in names}
        records = bench.run(Job(name, cap, 0, work, {}) for name, work in works.items())
        gaps = [(record.cost or 0) / record.extras["best"] - 1 for record in records]
        to_bound = max(1 - record.extras["bound"] / (record.cost or 1) for record in records)
        proved = sum(record.extras["best"] == record.extras["bound"] for record in records)
        rows.append(
            [cap, len(names), proved, *(f"{g:+.2%}" for g in (fmean(gaps), max(gaps), to_bound))]
        )
    header = ["To HiGHS's best: mean", "Greatest", "Greatest to its bound"]
    return markdown(["Cap on", "Instances", "Proved optimal", *header], rows)
