"""The time to the best known cost of the public instances: the default solver against HiGHS.

Each has one core, seed 0 and 30 s. HiGHS has the flow model and a feasible start, and its time
includes building the model. Ours includes the greedy stage. Neither includes starting the process.
A miss counts as 30 s for either.
"""

from statistics import geometric_mean

from matplotlib.figure import Figure

from benchmarks.harness import Bench
from benchmarks.shift_design import files, run_on_files
from easylocal.experiments import Results
from easylocal.experiments.tables import markdown

_CUT_OFF = 30


def run(bench: Bench) -> str:
    limit = bench.seconds(_CUT_OFF)
    ours = _times(run_on_files(bench, "default", files(bench), _CUT_OFF), limit)
    theirs = _times(run_on_files(bench, "HiGHS", files(bench), _CUT_OFF), limit)
    pairs = list(zip(ours, theirs, strict=True))
    groups = {"All": pairs, "HiGHS needs over 1 s": [pair for pair in pairs if pair[1] > 1]}
    header = ["Instances", "Count", "default (s)", "HiGHS (s)", "Ratio", "Misses, default : HiGHS"]
    _draw(bench, ours, theirs)
    return "\n\n".join(
        [
            "Geometric means:",
            markdown(header, (_row(name, group, limit) for name, group in groups.items() if group)),
            "![Seconds to the best known cost, instance by instance](speedup.png)",
        ]
    )


def _times(results: Results, limit: float) -> list[float]:
    return [min(results.seconds_to_reference(record) or limit, limit) for record in results.records]


def _row(name: str, pairs: list[tuple[float, float]], limit: float) -> list[object]:
    sides = list(zip(*pairs, strict=True))
    ours, theirs = map(geometric_mean, sides)
    misses = " : ".join(str(side.count(limit)) for side in sides)
    return [name, len(pairs), f"{ours:.3g}", f"{theirs:.3g}", f"{theirs / ours:.1f}", misses]


def _draw(bench: Bench, ours: list[float], theirs: list[float]) -> None:
    picture = Figure(figsize=(5.5, 5), layout="constrained")
    axes = picture.subplots()
    span = min(*ours, *theirs) / 2, max(*ours, *theirs) * 2
    for ratio, style in ((1, "-"), (10, "--"), (100, ":")):
        label = f"{ratio} times sooner" if ratio > 1 else "equal"
        axes.plot(span, [seconds / ratio for seconds in span], style, color="grey", label=label)
    axes.scatter(theirs, ours, s=14)
    axes.set(xscale="log", yscale="log", xlim=span, ylim=span)
    axes.set(xlabel="HiGHS (seconds)", ylabel="default (seconds)")
    axes.legend()
    picture.savefig(bench.out / "speedup.png", dpi=150)
