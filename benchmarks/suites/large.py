"""The large instances after 10 s, with seed 0: each solver's cost, and its gap to the best known.

The default solver has two workers and CP-SAT eight threads, on all cores. The search of HiGHS
uses one core. The peers have the flow model and a feasible start.
"""

from benchmarks.harness import Bench
from benchmarks.shift_design import PEERS, best_known, files, run_on_files
from easylocal.experiments.tables import figure, markdown


def run(bench: Bench) -> str:
    names, references = files(bench, "large"), best_known(bench)
    columns = {"default": run_on_files(bench, "default", names, 10, workers=2, to_best_known=False)}
    columns |= {peer: run_on_files(bench, peer, names, 10, to_best_known=False) for peer in PEERS}
    rows: list[list[object]] = [[name, references[name]] for name in names]
    rows += [["Mean gap", ""], ["Greatest gap", ""]]
    for solver, results in columns.items():
        summary = results.summary(solver)
        cells = [f"{r.cost:.0f} ({figure(results.gap(r), '+.1%')})" for r in results.records]
        cells += [figure(gap, "+.2%") for gap in (summary.mean_gap, summary.worst_gap)]
        for row, cell in zip(rows, cells, strict=True):
            row.append(cell)
    return markdown(["Instance", "Best known", *columns], rows)
