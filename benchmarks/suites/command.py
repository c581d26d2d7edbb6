"""Whole `msd` commands, from the start of the process to its end.

The first run has an empty cache of compiled code. Each other row is the median of three runs.
"""

import json
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.harness import Bench
from benchmarks.shift_design import TABLE_1, read, run_msd, scored, warm_up
from easylocal.experiments import Job, Measurement, Record
from easylocal.experiments.tables import markdown

_TIMED = [("set3/RandomExample1.txt", 0.1), ("set3/RandomExample1.txt", 1)]
_TIMED += [("large/five-minutes.txt", 1), ("large/call-center-month.txt", 1)]


def run(bench: Bench) -> str:
    warm_up()
    works: dict[str, Callable[[], Measurement]] = {"--help": _help}
    works["solve Table 1"] = partial(_solve, TABLE_1)
    for name, limit in bench.some(_TIMED):
        work = partial(_solve, bench.data / "msd" / name, "--time-limit", limit)
        works[f"solve {name} --time-limit {limit}"] = work
    seeds = range(1 if bench.quick else 3)
    jobs = [Job(name, "msd", seed, work) for name, work in works.items() for seed in seeds]
    if not bench.quick:
        jobs.append(Job("solve Table 1, first run", "msd", 0, _first_run))
    records = bench.run(jobs)
    names = dict.fromkeys(record.instance for record in records)
    rows = (_row(name, [r for r in records if r.instance == name]) for name in names)
    header = ["msd ...", "In all (s)", "Search (s)", "Compiling (s)", "The rest (s)", "Peak (MB)"]
    return markdown(header, rows)


def _row(name: str, records: list[Record]) -> list[object]:
    whole = [record.extras["command_seconds"] for record in records]
    if records[0].cost is None:
        return [name, f"{median(whole):.2f}", *"----"]
    search, compiling = [r.seconds for r in records], [r.compile_seconds for r in records]
    rest = [a - b - c for a, b, c in zip(whole, search, compiling, strict=True)]
    peak = median(record.extras["megabytes"] for record in records)
    return [name, *(f"{median(s):.2f}" for s in (whole, search, compiling, rest)), f"{peak:.0f}"]


def _help() -> Measurement:
    return Measurement(extras={"command_seconds": run_msd("--help").seconds})


def _first_run() -> Measurement:
    with tempfile.TemporaryDirectory() as cache:
        return _solve(TABLE_1, cache=cache)


def _solve(path: Path, *options: object, cache: str | None = None) -> Measurement:
    done = run_msd("solve", path, "--json", *options, cache=cache)
    answer = json.loads(done.stdout)
    found = Measurement(
        cost=answer["cost"],
        seconds=answer["search"]["seconds"],
        compile_seconds=answer["search"]["compile_seconds"],
        extras={"command_seconds": done.seconds, "megabytes": done.megabytes},
    )
    return scored(found, read(path), answer)
