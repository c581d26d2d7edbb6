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
    header = ["Instance", "Evaluations of one", "Of two", "Ratio", "Apart", "Cost of one", "Of two"]
    rows = [_row(bench, name) for name in files(bench, "large")]
    return markdown([*header, "Overrun of two", "Whole call (s)"], rows)


def _row(bench: Bench, name: str) -> list[object]:
    """Make an instance's runs one after another, as the machine's speed drifts over minutes."""
    (one,), (two,) = (
        run_on_files(bench, "default", [name], 10, workers=workers, to_best_known=False).records
        for workers in (1, 2)
    )
    counts = two.evaluations, _apart(bench, name)
    return [
        name,
        *(f"{record.evaluations:,}" for record in (one, two)),
        *(f"{count / one.evaluations:.2f}" if one.evaluations else "-" for count in counts),
        *(f"{record.cost:.0f}" for record in (one, two)),
        f"{two.seconds / bench.seconds(10) - 1:.2%}",
        f"{two.extras['call_seconds']:.2f}",
    ]


def _apart(bench: Bench, name: str) -> int:
    """Return the evaluations of two commands that run at the same time."""

    def evaluations(seed: int) -> int:
        options = ["--time-limit", bench.seconds(10), "--seed", seed, "--json"]
        done = run_msd("solve", bench.data / "msd" / name, *options)
        return int(json.loads(done.stdout)["search"]["evaluations"])

    with ThreadPoolExecutor(2) as threads:
        return sum(threads.map(evaluations, (0, 1)))
