"""The paper's method on its 60 instances, sets 1 and 2, with seed 0 on one core.

A run stops at the best known cost. These instances can be covered exactly, so that cost is the
number of planted shifts times the weight of a shift. Gaps are measured from it.
"""

from collections import defaultdict
from statistics import fmean

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from benchmarks.harness import Bench
from benchmarks.shift_design import files, read, run_on_files
from easylocal.experiments import Results
from easylocal.experiments.tables import figure, markdown

_ABLATION = {"greedy": "GreedyMCMF alone", "tabu": "Tabu search from random", "paper": "Both"}


def run(bench: Bench) -> str:
    names = files(bench, "set1", "set2")
    full = run_on_files(bench, "paper", names, 10)
    short = {solver: run_on_files(bench, solver, names, 1) for solver in _ABLATION}
    rows = [_row(_ABLATION[solver], 1, results) for solver, results in short.items()]
    rows.append(_row(_ABLATION["tabu"], 10, run_on_files(bench, "tabu", names, 10)))
    header = ["Method", "Limit (s)", "At best known", "Mean gap", "Greatest gap"]
    by_shifts = _gaps_by_shifts(bench, full)
    _draw(bench, by_shifts)
    spread = (
        [shifts, len(gaps), *(f"{pick(gaps):.2%}" for pick in (fmean, min, max))]
        for shifts, gaps in by_shifts.items()
    )
    return "\n\n".join(
        [
            markdown(header, [*rows, _row("Both", 10, full)]),
            "The paper's Figure 1, after 10 s:",
            "![Gap by number of shifts](gap_by_shifts.png)",
            markdown(["Shifts", "Instances", "Mean gap", "Least", "Greatest"], spread),
        ]
    )


def _row(method: str, limit: float, results: Results) -> list[object]:
    summary = results.summary(results.solvers[0])
    gaps = (figure(gap, ".3%") for gap in (summary.mean_gap, summary.worst_gap))
    return [method, limit, f"{summary.successes} of {summary.runs}", *gaps]


def _gaps_by_shifts(bench: Bench, results: Results) -> dict[int, list[float]]:
    groups = defaultdict(list)
    for record in results.records:
        weight = read(bench.data / "msd" / record.instance).weights.shift
        shifts = round(results.references[record.instance] / weight)
        groups[shifts].append(results.gap(record) or 0.0)
    return dict(sorted(groups.items()))


def _draw(bench: Bench, by_shifts: dict[int, list[float]]) -> None:
    picture = Figure(figsize=(7, 3.5), layout="constrained")
    axes, groups = picture.subplots(), by_shifts.values()
    axes.vlines(
        list(by_shifts), [*map(min, groups)], [*map(max, groups)], label="least to greatest"
    )
    axes.plot(list(by_shifts), [*map(fmean, groups)], "o", color="black", label="mean")
    axes.set(xlabel="Shifts in the best known plan", ylabel="Gap to its cost")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(alpha=0.3)
    axes.legend()
    picture.savefig(bench.out / "gap_by_shifts.png", dpi=150)
