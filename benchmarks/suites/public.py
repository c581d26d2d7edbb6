"""The default solver for 2 s on one core: on the 93 public instances, and on generated ones.

A run stops at the best known cost, or at that of the planted plan. The generated instances have
1 to 20 shifts and slots of 15, 30 or 60 minutes.
"""

from functools import partial

from benchmarks.harness import Bench
from benchmarks.shift_design import files, job, run_on_files
from easylocal.experiments import Results
from easylocal.experiments.tables import figure, markdown
from problems import msd
from problems.msd.generate import generate

_FIRST_SEED = 1_000_000  # far from those that any tuning used


def run(bench: Bench) -> str:
    rows = {
        f"Public, seed {seed}": run_on_files(bench, "default", files(bench), 2, seeds=[seed])
        for seed in bench.some(range(3))
    }
    rows["Generated"] = _planted(bench)
    header = ["Instances", "Reached", "Mean gap", "Median time (s)", "Missed"]
    return markdown(header, (_row(name, results) for name, results in rows.items()))


def _planted(bench: Bench) -> Results:
    jobs, costs = [], {}
    for number in bench.some(range(100)):
        recipe = {"shifts": 1 + number % 20, "slot_minutes": (15, 30, 60)[number % 3]}
        instance, plan = generate(**recipe, seed=_FIRST_SEED + number)
        cost = costs[instance.name] = msd.score(instance, plan).cost
        load = partial(_itself, instance)
        jobs.append(job(instance.name, load, "default", time_limit=bench.seconds(2), target=cost))
    return Results(bench.run(jobs), costs)


def _itself(instance: msd.Instance) -> msd.Instance:
    return instance


def _row(name: str, results: Results) -> list[object]:
    summary = results.summary("default")
    missed = [r for r in results.records if not results.succeeded(r)]
    return [
        name,
        f"{summary.successes} of {summary.runs}",
        figure(summary.mean_gap, ".3%"),
        figure(summary.median_seconds_to_reference, ".3f"),
        ", ".join(f"{r.instance} ({figure(results.gap(r), '+.1%')})" for r in missed) or "-",
    ]
