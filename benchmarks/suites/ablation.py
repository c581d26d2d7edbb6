"""The default solver beside variants that lack a part of it, on one core.

Each has 1 s on the 30 instances of set 3, and 8 s on the large cases of the suite `seeds`.
"""

from pathlib import Path
from statistics import fmean

from benchmarks.harness import ROOT, Bench
from benchmarks.shift_design import files, large_gaps, run_on_files
from easylocal.experiments.tables import figure, markdown
from problems.msd.solvers import SOLVERS

_CHANGES = {
    "no-unions": ('type = "shift_pool"', 'type = "shift_pool"\nchildren = 0'),
    "no-restarts": ("max_rounds = 8", "max_rounds = 0"),
}


def run(bench: Bench) -> str:
    solvers: list[str | Path] = ["default", ROOT / "benchmarks" / "annealing.toml"]
    for name, change in _CHANGES.items():
        solvers.append(file := bench.out / f"{name}.toml")
        file.write_text(SOLVERS["default"].read_text().replace(*change))
    rows = []
    for solver in bench.some(solvers):
        name = Path(solver).stem
        small = run_on_files(bench, solver, files(bench, "set3"), 1).summary(name)
        large = [gaps[0] for gaps in large_gaps(bench, solver, 8, seeds=[0]).values()]
        time = figure(small.median_seconds_to_reference, ".3f")
        gaps = (figure(gap, "+.2%") for gap in (fmean(large), max(large)))
        rows.append([name, f"{small.successes} of {small.runs}", time, *gaps])
    header = ["Solver", "Set 3 at best known", "Median time (s)", "Large: mean gap", "Greatest"]
    return markdown(header, rows)
