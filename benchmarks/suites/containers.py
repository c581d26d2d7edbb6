"""What ordinary containers cost against arrays, compiled and in Python.

The first table has single operations on 1,000 items, in nanoseconds. The second has tabu search for
colouring a graph of 125 vertices, in nanoseconds per move, and the suite fails unless all forms end
at the same cost on both back ends. Each compiled figure is the fastest of five turns.
"""

from collections.abc import Callable
from time import perf_counter
from types import SimpleNamespace
from typing import Any

import numpy as np

from benchmarks import colouring
from benchmarks.harness import Bench
from easylocal import compiled
from easylocal.backend import Backend
from easylocal.experiments.tables import markdown

_SIZE = 1000
_OPERATIONS: dict[str, Callable[[Any, int], Any]] = {
    "`array[i]`": lambda data, i: data.array[i],
    "`list[i]`": lambda data, i: data.list[i],
    "`dict[i]`": lambda data, i: data.dict[i],
    "`dict[i, name]`": lambda data, i: data.by_pair[i, "early"],
    "`i in set`": lambda data, i: i in data.set,
    "A new list of 10": lambda data, i: [i + n for n in range(10)][i & 7],
    "A new set of 10": lambda data, i: len({i + n for n in range(10)}),
    "An f-string, which is left to Python": lambda data, i: len(f"{i}"),
}


def run(bench: Bench) -> str:
    turns = range(1 if bench.quick else 5)
    rows = []
    for name, operation in _OPERATIONS.items():
        fast, slow = (min(_time(operation, on) for _ in turns) for on in ("compiled", "python"))
        rows.append([name, f"{fast:,.1f}", f"{slow:,.0f}"])
    operations = markdown(["Operation", "Compiled", "Python"], rows)

    evaluations, rows, costs = 2_000 if bench.quick else 100_000, [], set()
    for form in colouring.FORMS:
        solver = colouring.build(form)
        python = solver.solve(max_evaluations=evaluations, backend="python")
        costs |= {python.cost, solver.solve(max_evaluations=evaluations, backend="compiled").cost}
        runs = [solver.solve(max_evaluations=20 * evaluations, backend="compiled") for _ in turns]
        fast, slow = (min(1e9 * r.seconds / r.evaluations for r in rs) for rs in (runs, [python]))
        rows.append([form, f"{fast:,.0f}", f"{slow:,.0f}", f"{slow / fast:.0f}"])
    if len(costs) > 1:
        raise ChildProcessError(f"the forms or the back ends ended at different costs: {costs}")
    return f"{operations}\n\n{markdown(['Data in', 'Compiled', 'Python', 'Ratio'], rows)}"


@compiled
def _repeat(operation: Callable[[Any, int], Any], data: Any, rounds: int) -> float:
    began = perf_counter()
    for _ in range(rounds):
        for i in data.order:
            data.total += operation(data, i)
    return perf_counter() - began


def _time(operation: Callable[[Any, int], Any], backend: Any) -> float:
    numbers = range(_SIZE)
    data = SimpleNamespace(
        order=np.random.default_rng(0).permutation(_SIZE).tolist(),
        array=np.arange(_SIZE),
        list=list(numbers),
        dict={i: i for i in numbers},
        by_pair={(i, "early"): i for i in numbers},
        set=set(numbers[::2]),
        total=0,
    )
    with Backend(backend).active():
        return 1e9 * _repeat(operation, data, 50) / (50 * _SIZE)
