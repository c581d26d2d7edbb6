"""One worker against two: the default solver for 10 s on the large instances, with seed 0.

The whole call includes starting the workers and loading compiled code, which the limit does not.
"Apart" is the ratio that two unrelated commands reach side by side: all that the machine can give.
"""

import json
from concurrent.futures import ThreadPoolExecutor

from benchmarks.harness import Bench
from benchmarks.shift_design import files, run_msd, run_on_files, warm_up
from easylocal.experiments.tables import markdown


def run(bench: Bench) -> str:
    warm_up()
    names = files(bench, "large")
    lone, pair = (
        run_on_files(bench, "default", names, 10, workers=workers, to_best_known=False).records
        for workers in (1, 2)
    )
    rows = (
        [
            one.instance,
            *(f"{record.evaluations:,}" for record in (one, two)),
            f"{two.evaluations / one.evaluations:.2f}" if one.evaluations else "-",
            f"{_apart(bench, one.instance) / one.evaluations:.2f}" if one.evaluations else "-",
            *(f"{record.cost:.0f}" for record in (one, two)),
            f"{two.seconds / bench.seconds(10) - 1:.2%}",
            f"{two.extras['call_seconds']:.2f}",
        ]
        for one, two in zip(lone, pair, strict=True)
    )
    header = ["Instance", "Evaluations of one", "Of two", "Ratio", "Apart", "Cost of one", "Of two"]
    return markdown([*header, "Overrun of two", "Whole call (s)"], rows)


def _apart(bench: Bench, name: str) -> int:
    """Return the evaluations of two commands that run at the same time."""

    def evaluations(seed: int) -> int:
        options = ["--time-limit", bench.seconds(10), "--seed", seed, "--json"]
        done = run_msd("solve", bench.data / "msd" / name, *options)
        return int(json.loads(done.stdout)["search"]["evaluations"])

    with ThreadPoolExecutor(2) as threads:
        return sum(threads.map(evaluations, (0, 1)))
