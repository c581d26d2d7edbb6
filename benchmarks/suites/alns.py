"""The same two operators on generated flow shops, under the ALNS package and under ours.

All anneal at the constant temperature of Ruiz and Stützle's iterated greedy, for 2 s on each of
three shops of each size. The cost is the mean makespan. ALNS caches each state's cost, and spends
no time on choosing an operator. In its second form, the operators are written again for numba.
"""

from functools import partial
from importlib.util import find_spec
from statistics import fmean

import numpy as np

from benchmarks import flow_shop
from benchmarks.harness import Bench
from easylocal import InputError
from easylocal.experiments import Job, Measurement
from easylocal.experiments.tables import markdown

_SIZES = [(20, 10), (50, 20)]
_INSTANCES = 3
_SECONDS = 2
_OURS, _PEER, _PEER_IN_NUMBA = "easylocal", "ALNS", "ALNS with numba"


def run(bench: Bench) -> str:
    if find_spec("alns") is None:
        raise InputError('the package alns is missing. Run: pip install ".[benchmarks]"')
    rows, seconds = [], bench.seconds(_SECONDS)
    for size in _SIZES:
        label, rates = "{} jobs, {} machines".format(*size), {}
        for solver in (_OURS, _PEER, _PEER_IN_NUMBA):
            records = bench.run(
                Job(label, solver, n, partial(_measure, solver, n, size, seconds), {"s": seconds})
                for n in bench.some(range(_INSTANCES))
            )
            rate = rates[solver] = fmean(r.evaluations / r.seconds for r in records)
            cost = fmean(record.cost or 0 for record in records)
            rows.append(
                [label, solver, f"{rate:,.0f}", f"{rates[_OURS] / rate:.1f}", f"{cost:.1f}"]
            )
    return markdown(["Size", "Under", "Iterations (1/s)", "Ours / this", "Cost"], rows)


def _measure(solver: str, seed: int, size: tuple[int, int], seconds: float) -> Measurement:
    shop = flow_shop.generate(seed, *size)
    temperature = 0.04 * float(np.mean(shop.makespan.times))
    if solver != _OURS:
        from benchmarks.peers import alns_flow_shop

        return alns_flow_shop.measure(shop, temperature, seconds, seed, solver == _PEER_IN_NUMBA)
    constant = {"start_temperature": temperature, "final_temperature": temperature}
    options = {"seed": seed, "time_limit": seconds, "backend": "compiled"}
    return flow_shop.measure(shop, "destroy and repair", constant | {"max_idle": None}, **options)
