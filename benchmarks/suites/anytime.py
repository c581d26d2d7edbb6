"""How many of the public instances are at their best known cost after 0.1, 1 and 10 s.

Seed 0. Our solvers and HiGHS have one core; CP-SAT has eight threads on all cores. The peers have
the flow model and a feasible start. Times include building the model or the greedy plan, but not
starting the process.
"""

from benchmarks.harness import Bench
from benchmarks.shift_design import files, run_on_files
from easylocal.experiments import Results
from easylocal.experiments.tables import figure, markdown

_MOMENTS = (0.1, 1, 10)
_LIMITS = {"default": 30, "paper": 10, "HiGHS": 30, "CP-SAT": 10}  # as in the other suites


def run(bench: Bench) -> str:
    parts = [run_on_files(bench, solver, files(bench), limit) for solver, limit in _LIMITS.items()]
    results = Results((record for part in parts for record in part.records), parts[0].references)
    results.plot(bench.out / "anytime.png")
    results.write_csv(bench.out / "anytime.csv")
    rows = []
    for solver, limit in _LIMITS.items():
        times = [
            t for r in results.of(solver) if (t := results.seconds_to_reference(r)) is not None
        ]
        counts = (sum(time <= moment for time in times) for moment in _MOMENTS)
        middle = results.summary(solver).median_seconds_to_reference
        rows.append([solver, *counts, figure(middle, ".3g"), limit])
    header = [f"Of {len(files(bench))}", *(f"{moment} s" for moment in _MOMENTS)]
    table = markdown([*header, "Median time (s)", "Limit (s)"], rows)
    return f"{table}\n\n![Share of the instances at best known, over time](anytime.png)"
