"""Adaptive penalties with their defaults, beside a sweep of fixed weights, on vehicle routing.

The customers of each generated instance need 97% of the fleet's capacity. Annealing cools once
over a million evaluations, with the same temperatures in all rows. A cell is the mean length over
eight seeds, or a dash if any of them found no feasible routes. The best fixed weight is chosen
afterwards for each instance, on those same runs.
"""

import math
from functools import partial
from statistics import fmean

from benchmarks import routing
from benchmarks.harness import Bench
from easylocal import AdaptivePenalties, SimulatedAnnealing, Solver, TokenRing
from easylocal.experiments import Job, Measurement
from easylocal.experiments.solving import Improvements
from easylocal.experiments.tables import figure, markdown

_SHAPES = [(40, 5, 10), (50, 8, 30), (60, 6, 100)]  # customers, vehicles, and the largest demand
_WEIGHTS = [1, 2, 4, 8, 16, 32, 64, 128, 256, math.inf]
_SEEDS = 8
_EVALUATIONS = 1_000_000


def run(bench: Bench) -> str:
    evaluations = _EVALUATIONS // (20 if bench.quick else 1)
    weights = [*_WEIGHTS, None]
    records = bench.run(
        Job(f"routing {number}", "penalties", seed, work, {"weight": str(w), "most": evaluations})
        for w in weights
        for number in range(len(_SHAPES))
        for seed in bench.some(range(_SEEDS))
        for work in [partial(_measure, number, w, seed, evaluations)]
    )

    def mean(weight: float | None, number: int) -> float | None:
        key = f"routing {number}", str(weight)
        own = [r for r in records if (r.instance, r.settings["weight"]) == key]
        return fmean(r.cost or 0 for r in own) if all(r.feasible for r in own) else None

    table = [[mean(weight, number) for number in range(len(_SHAPES))] for weight in weights]
    labels = [*(f"Fixed at {weight:g}" for weight in _WEIGHTS), "Adaptive"]
    rows = [
        [name, *(figure(x, ",.0f") for x in row)] for name, row in zip(labels, table, strict=True)
    ]
    gaps = []
    for *fixed, adaptive in zip(*table, strict=True):
        best = min(filter(None, fixed), default=None)
        gaps.append(adaptive / best - 1 if adaptive and best else None)
    rows.append(["Adaptive against the best fixed", *(figure(gap, "+.2%") for gap in gaps)])
    return markdown(["Weight", *(f"{shape[0]} customers" for shape in _SHAPES)], rows)


def _measure(number: int, weight: float | None, seed: int, evaluations: int) -> Measurement:
    fleet = routing.generate(number, *_SHAPES[number])
    annealing = SimulatedAnnealing(
        routing.moves_of(fleet),
        start_temperature=100,
        final_temperature=3,
        cycle=evaluations,
        hard_weight=weight,
        max_idle=None,
    )
    solver: Solver[routing.Routes] = (
        AdaptivePenalties(fleet, annealing) if weight is None else TokenRing(fleet, [annealing])
    )
    result = solver.solve(seed=seed, max_evaluations=evaluations, backend="compiled")
    stops = sorted(stop for route in result.state.routes for stop in route)
    if stops != list(range(1, fleet.customers + 1)):
        raise ValueError(f"the routes {result.state.routes} do not serve each customer once")
    return Improvements().measure(result)
