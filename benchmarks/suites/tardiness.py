"""Weighted tardiness on OR-Library's instances: the default solver, with seed 0 on one core.

A run stops at the listed cost, which is optimal or best known. Each order is scored from scratch.
"""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.harness import Bench
from easylocal.experiments import Job, Measurement, Results
from easylocal.experiments.solving import Improvements
from easylocal.experiments.tables import figure, markdown
from problems.tardiness import Jobs, Sequencer, problem, read

_SETS = [("wt40", "wtopt40", 1), ("wt50", "wtopt50", 1), ("wt100", "wtbest100b", 5)]


def run(bench: Bench) -> str:
    folder, rows = bench.data / "tardiness", []
    for name, listing, seconds in _SETS:
        listed = map(int, (folder / f"{listing}.txt").read_text().split())
        pairs = bench.some(zip(read(folder / f"{name}.txt"), listed, strict=True))
        jobs, references = [], {}
        for number, (instance, cost) in enumerate(pairs, 1):
            options = {"time_limit": bench.seconds(seconds), "target": cost}
            work = partial(_measure, instance, **options)
            jobs.append(Job(f"{name}:{number}", "tardiness", 0, work, options))
            references[jobs[-1].instance] = cost
        results = Results(bench.run(jobs), references)
        summary = results.summary("tardiness")
        middle = figure(summary.median_seconds_to_reference, ".3f")
        longest = f"{max(record.seconds for record in results.records):.2f}"
        rows.append([name, seconds, f"{summary.successes} of {summary.runs}", middle, longest])
    header = ["Set", "Limit (s)", "At the listed cost", "Median time (s)", "Longest run (s)"]
    return markdown(header, rows)


def _measure(jobs: Jobs, **options: Any) -> Measurement:
    improvements = Improvements()
    result = problem.solver(Sequencer(jobs)).solve(observers=[improvements], **options)
    order = result.state.order
    cost = jobs.weights[order] @ np.maximum(np.cumsum(jobs.times[order]) - jobs.dues[order], 0)
    if sorted(order) != list(range(len(jobs))) or cost != result.cost:
        raise ValueError(f"the order {order} claims {result.cost} and costs {cost}")
    return improvements.measure(result)
