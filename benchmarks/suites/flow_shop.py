"""Generated flow shops with 20 jobs and 10 machines, written with lists as a state and a cost.

Annealing with its defaults has 5 s on each kind of move. The best known cost is the least of these
runs and of one of each kind that is three times as long, on another seed. Rates are evaluations per
second. The suite fails unless both back ends end at the same cost after the same evaluations.
"""

from functools import partial
from typing import Any

from benchmarks import flow_shop
from benchmarks.harness import Bench
from easylocal.experiments import Job, Record
from easylocal.experiments.tables import markdown

_INSTANCES = 3
_SECONDS = 5
_IN_PYTHON = {"ready-made moves": 20_000, "destroy and repair": 600}  # evaluations, about 1 s


def run(bench: Bench) -> str:
    rows = []
    for number in bench.some(range(_INSTANCES)):
        both = partial(_run_both, bench, number)
        short = both(0, time_limit=bench.seconds(_SECONDS))
        long = both(1, time_limit=bench.seconds(3 * _SECONDS))
        python, twins = both(0, backend="python"), both(0, backend="compiled")
        if [record.cost for record in python] != [record.cost for record in twins]:
            raise ChildProcessError(f"the back ends ended at different costs on shop {number}")
        best = min(record.cost or 0 for record in short + long)
        for record, slow in zip(short, python, strict=True):
            rate, slow_rate = (one.evaluations / one.seconds for one in (record, slow))
            found = f"{record.cost} ({(record.cost or 0) / best - 1:+.2%})"
            speeds = [f"{rate:,.0f}", f"{slow_rate:,.0f}", f"{rate / slow_rate:.0f}"]
            rows.append([number, record.solver, best, found, *speeds])
    header = ["Shop", "Moves", "Best known", "After 5 s", "Compiled (1/s)", "Python (1/s)", "Ratio"]
    return markdown(header, rows)


def _run_both(bench: Bench, number: int, seed: int, **options: Any) -> list[Record]:
    jobs = []
    for method, evaluations in _IN_PYTHON.items():
        budget = {} if "time_limit" in options else {"max_evaluations": evaluations}
        settings = {"backend": "compiled"} | budget | options
        shop = flow_shop.generate(number)
        work = partial(flow_shop.measure, shop, method, {}, seed=seed, **settings)
        jobs.append(Job(f"flow shop {number}", method, seed, work, settings))
    return bench.run(jobs)
