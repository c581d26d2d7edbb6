"""Whole commands, from the start of the process to its end, beside the first release and peers.

A cold run has an empty cache of compiled code. Each figure is the median of five runs, which take
turns, or of three for a command that takes seconds. The release is installed from git history.
"""

import json
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.harness import Bench, run_python
from benchmarks.shift_design import TABLE_1, read, scored, warm_up
from benchmarks.waits import RELEASE, after_an_edit, empty_cache, highs_on_table_1, install_release
from easylocal.experiments import Job, Measurement, Record
from easylocal.experiments.tables import markdown

_LARGE = "large/call-center-week.txt"


def run(bench: Bench) -> str:
    warm_up()
    large = bench.data / "msd" / _LARGE, "--max-evaluations", 2000 if bench.quick else 200_000
    quick: dict[str, Callable[[], Measurement]] = {
        'python -c "import numpy"': partial(_timed, "-c", "import numpy"),
        "HiGHS script on Table 1": lambda: Measurement(extras={"whole": highs_on_table_1()}),
        "msd --help": partial(_timed, "-m", "problems.msd.cli", "--help"),
        "Table 1, warm": partial(_solve, TABLE_1),
        "Table 1, cold": partial(_solve, TABLE_1, is_cold=True),
    }
    slow: dict[str, Callable[[], Measurement]] = {f"{_LARGE}, warm": partial(_solve, *large)}
    if not bench.quick:
        released = partial(_solve, TABLE_1, python=install_release(bench.out / "release"))
        released()
        quick[f"Table 1, warm, {RELEASE}"] = released
        slow[f"{_LARGE}, cold"] = partial(_solve, *large, is_cold=True)
        slow[f"Table 1, cold, {RELEASE}"] = partial(released, is_cold=True)
        slow["edit"] = lambda: Measurement(extras=after_an_edit())
    records = bench.run(
        Job(name, "command", seed, work)
        for works, runs in ((quick, 5), (slow, 3))
        for seed in range(1 if bench.quick else runs)
        for name, work in works.items()
    )
    by_name = {name: [r for r in records if r.instance == name] for name in quick | slow}
    edits = by_name.pop("edit", [])
    header = ["Command", "In all (s)", "Search (s)", "Compiling (s)", "The rest (s)", "Peak (MB)"]
    table = markdown(header, [_row(name, found) for name, found in by_name.items()])
    if not edits:
        return table
    progress, compiled = (median(r.extras[key] for r in edits) for key in ("progress", "compiled"))
    return (
        f"{table}\n\nAfter an edit to its delta, the tutorial's plug-in reports its first moves "
        f"after {progress:.2f} s, and has machine code after {compiled:.2f} s."
    )


def _row(name: str, records: list[Record]) -> list[object]:
    whole = [record.extras["whole"] for record in records]
    if records[0].cost is None:
        return [name, f"{median(whole):.2f}", *"----"]
    search, compiling = [r.seconds for r in records], [r.compile_seconds for r in records]
    rest = [a - b - c for a, b, c in zip(whole, search, compiling, strict=True)]
    peak = median(record.extras["megabytes"] for record in records)
    return [name, *(f"{median(s):.2f}" for s in (whole, search, compiling, rest)), f"{peak:.0f}"]


def _timed(*arguments: str) -> Measurement:
    return Measurement(extras={"whole": run_python(arguments).seconds})


def _solve(
    path: Path, *options: object, is_cold: bool = False, python: Path | None = None
) -> Measurement:
    """Time the command as it prints a table. Its figures come from a file that it writes too."""
    with empty_cache() if is_cold else nullcontext() as cache, TemporaryDirectory() as folder:
        file = Path(folder, "plan.json")
        command = ["-P", "-m", "problems.msd.cli", "solve", path, *options, "-o", file]
        done = run_python(command, {"EASYLOCAL_CACHE_DIR": cache} if cache else {}, python)
        answer = json.loads(file.read_text())
    found = Measurement(
        cost=answer["cost"],
        seconds=answer["search"]["seconds"],
        compile_seconds=answer["search"]["compile_seconds"],
        extras={"whole": done.seconds, "megabytes": done.megabytes},
    )
    if path == TABLE_1 and found.cost != 1140:
        raise ValueError(f"Table 1 costs {found.cost}")
    return scored(found, read(path), answer)
