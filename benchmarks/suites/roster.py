"""Curtois and Qu's 24 rostering instances: 60 s of the default solver on one core, and of CP-SAT.

Ours is the whole command, with seed 0. CP-SAT has two or three threads, and starts from our
first legal roster, whose time is not counted. Both stop at the best known cost. Every roster is
judged by the checker, which shares no code with the search.
"""

import csv
import json
from pathlib import Path
from statistics import mean
from typing import Any

from benchmarks.harness import Bench, run_python
from easylocal.experiments.tables import markdown
from easylocal.files import write_atomically
from problems.roster import Rosterer, read, violations

_PUBLISHED = ("gurobi_60min", "rahimian_10min", "rahimian_60min")
_SMALLER = 19


def run(bench: Bench) -> str:
    with (bench.data / "roster" / "best_known.csv").open(newline="") as file:
        known = bench.some(csv.DictReader(file))
    run_python(["-m", "easylocal.cli", "compile", "roster"])
    limit, rows, gaps = bench.seconds(60), [], []
    for line in known:
        path, best = bench.data / "roster" / line["file"], int(line["best_known"])
        command = ["solve", "roster", path, "--time-limit", limit, "--target", best, "--json"]
        ours = _measure(bench, path, "default", ["-m", "easylocal.cli", *command])
        peer = _measure(
            bench, path, "cp_sat", ["-m", "benchmarks.peers.cp_sat_roster", path, limit, best]
        )
        costs = [
            ours["cost"],
            peer["cost"],
            *(int(line[k]) if line[k] else None for k in _PUBLISHED),
        ]
        gaps.append([None if cost is None else cost / best - 1 for cost in costs])
        figures = f"{ours['seconds']:.1f}", f"{ours['megabytes']:.0f}"
        rows.append([path.stem.removeprefix("Instance"), best, *(c or "" for c in costs), *figures])
    for name, part in [("1 to 19", gaps[:_SMALLER]), ("20 to 24", gaps[_SMALLER:])]:
        if part:
            rows.append([f"Mean gap, {name}", "", *map(_mean_gap, zip(*part, strict=True)), "", ""])
    header = ["Instance", "Best known", "default", "CP-SAT", "Gurobi, 1 h", "Rahimian, 10 min"]
    return markdown([*header, "Rahimian, 1 h", "Our seconds", "Our MB"], rows)


def _measure(bench: Bench, path: Path, solver: str, arguments: list[object]) -> dict[str, Any]:
    """Return the cost, time and memory of one command, which runs only if they are not kept."""
    kept = bench.out / f"roster-{solver}-{path.stem}.json"
    if not kept.exists():
        finished, instance = run_python(arguments), read(path)
        printed = json.loads(finished.stdout)
        rows = printed.get("state", printed)["rows"]
        if broken := violations(instance, rows):
            raise ChildProcessError(f"{solver} on {path.stem}: {broken[0]}")
        manager = Rosterer(instance)
        figures = {"seconds": finished.seconds, "megabytes": finished.megabytes}
        cost = manager.evaluate(manager.state(rows)).soft
        write_atomically(kept, json.dumps({"cost": cost, "state": {"rows": rows}, **figures}))
    record: dict[str, Any] = json.loads(kept.read_text())
    return record


def _mean_gap(gaps: tuple[float | None, ...]) -> str:
    known = [gap for gap in gaps if gap is not None]
    return f"{mean(known):.2%}" if len(known) == len(gaps) else ""
