"""The default solver beside the variants of it in benchmarks/ablation/, with seed 0 on one core.

Each has 1 s on the 30 instances of set 3, and 2 s on the large ones.
"""

from pathlib import Path

from benchmarks.harness import ROOT, Bench
from benchmarks.shift_design import files, run_on_files
from easylocal.experiments.tables import figure, markdown


def run(bench: Bench) -> str:
    variants = sorted((ROOT / "benchmarks" / "ablation").glob("*.toml"))
    solvers: list[str | Path] = ["default", *bench.some(variants)]
    rows = []
    for solver in solvers:
        name = Path(solver).stem
        small = run_on_files(bench, solver, files(bench, "set3"), 1).summary(name)
        large = run_on_files(bench, solver, files(bench, "large"), 2).summary(name)
        time = figure(small.median_seconds_to_reference, ".3f")
        gaps = (figure(summary.mean_gap, ".2%") for summary in (small, large))
        rows.append([name, f"{small.successes} of {small.runs}", time, *gaps])
    header = ["Solver", "Set 3 at best known", "Median time (s)", "Mean gap", "Mean gap on large"]
    return markdown(header, rows)
