"""The default solver on the large instances, also with at most 12 shifts, on one core.

It has three seeds at 2 s and five at 20 s. Gaps are to the best known cost.
"""

from statistics import fmean

from benchmarks.harness import Bench
from benchmarks.shift_design import large_cases, large_gaps
from easylocal.experiments.tables import markdown


def run(bench: Bench) -> str:
    short = large_gaps(bench, "default", 2, bench.some(range(3)))
    long = large_gaps(bench, "default", 20, bench.some(range(5)))
    rows: list[list[object]] = []
    for name, (_, reference) in large_cases(bench).items():
        best = reference * (1 + min(long[name]))
        spread = (1 + max(long[name])) / (1 + min(long[name])) - 1
        cells = *_gaps(short[name]), *_gaps(long[name]), f"{spread:.2%}", f"{best:.0f}"
        rows.append([name, f"{reference:.0f}", *cells])
    both = [[gap for gaps in runs.values() for gap in gaps] for runs in (short, long)]
    rows.append(["All", "", *_gaps(both[0]), *_gaps(both[1]), "", ""])
    header = ["2 s: mean", "Greatest", "20 s: mean", "Greatest", "Spread", "Best found"]
    return markdown(["Instance", "Best known", *header], rows)


def _gaps(gaps: list[float]) -> list[str]:
    return [f"{fmean(gaps):+.2%}", f"{max(gaps):+.2%}"]
