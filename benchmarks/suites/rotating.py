"""Rotating workforce scheduling on Musliu's 20 instances: the default solver, 10 s on one core.

Each has seeds 0 to 4. A schedule counts only if the checker, which shares no code with the search,
finds no violation in it.
"""

from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.harness import Bench
from easylocal.experiments import Job, Measurement, Record
from easylocal.experiments.solving import Improvements
from easylocal.experiments.tables import markdown
from problems.rotating import Scheduler, problem, read, violations


def run(bench: Bench) -> str:
    paths = bench.some(bench.data / "rotating" / f"Example{n}.txt" for n in range(1, 21))
    limit = bench.seconds(10)
    records = bench.run(
        Job(path.stem, "rotating", seed, partial(_measure, path, seed, limit), {"limit": limit})
        for path in paths
        for seed in bench.some(range(5))
    )
    rows = [
        _row(path.stem, read(path).employees, [r for r in records if r.instance == path.stem])
        for path in paths
    ]
    header = ["Instance", "Employees", "Feasible", "Median run (s)", "Longest run (s)"]
    return markdown(header, [*rows, _row("All", "", records)])


def _row(name: str, employees: object, records: list[Record]) -> list[object]:
    seconds = [record.seconds for record in records]
    feasible = f"{sum(record.feasible for record in records)} of {len(records)}"
    return [name, employees, feasible, f"{median(seconds):.3f}", f"{max(seconds):.3f}"]


def _measure(path: Path, seed: int, time_limit: float) -> Measurement:
    manager, improvements = Scheduler(instance := read(path)), Improvements()
    solver = problem.solver(manager)
    result = solver.solve(seed=seed, time_limit=time_limit, observers=[improvements])
    broken = violations(instance, manager.rows(result.state))
    if result.feasible == bool(broken):
        raise ValueError(f"the search counts {result.violations} violations, the checker {broken}")
    return improvements.measure(result)
