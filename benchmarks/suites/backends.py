"""The paper's ring of tabu runners from a random state, compiled and in Python.

Both get the same seed and evaluation budget, and the suite fails unless their plans are identical.
Rates count the time in the runners. The compiled one is the median of five runs, as they are short.
"""

from dataclasses import replace
from functools import partial
from statistics import median

from benchmarks.harness import Bench
from benchmarks.shift_design import job, read
from easylocal.experiments import Job, Record
from easylocal.experiments.tables import markdown

_FILES = ("set1/RandomExample1.txt", "set2/RandomExample15.txt", "set3/RandomExample3.txt")


def run(bench: Bench) -> str:
    evaluations = 5_000 if bench.quick else 500_000

    def tabu(name: str, backend: str, repeat: int = 0) -> Job:
        load = partial(read, bench.data / "msd" / name)
        made = job(name, load, "tabu", max_evaluations=evaluations, backend=backend)
        return replace(made, settings={**made.settings, "repeat": repeat})

    rows = []
    for name in bench.some(_FILES):
        slow, *fast = bench.run(
            [tabu(name, "python"), *(tabu(name, "compiled", n) for n in range(5))]
        )
        if any(record.extras["shifts"] != slow.extras["shifts"] for record in fast):
            raise ChildProcessError(f"the back ends made different plans for {name}")
        python, compiled = _rate(slow), median(map(_rate, fast))
        rates = f"{python:,.0f}", f"{compiled:,.0f}", f"{compiled / python:.0f}"
        rows.append([name, f"{slow.evaluations:,}", slow.cost, *rates])
    header = ["Instance", "Evaluations", "Cost of both", "Python (1/s)", "Compiled (1/s)", "Ratio"]
    return markdown(header, rows)


def _rate(record: Record) -> float:
    return record.evaluations / float(sum(runner["seconds"] for runner in record.extras["runners"]))
