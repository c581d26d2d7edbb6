"""Jobs on shift design, for our solvers and the peers. Every plan is scored from scratch."""

import json
import math
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

from benchmarks.harness import ROOT, Bench, Finished, own_megabytes, run_python
from easylocal import Result
from easylocal.experiments import Job, Measurement, Results
from easylocal.experiments.instances import read_references
from easylocal.experiments.solving import Improvements
from problems import msd

__all__ = [
    "PEERS",
    "TABLE_1",
    "best_known",
    "files",
    "job",
    "large_cases",
    "large_gaps",
    "measure",
    "peer_job",
    "read",
    "run_msd",
    "run_on_files",
    "scored",
    "warm_up",
]

PUBLIC = ("set1", "set2", "set3", "set4")
PEERS = {"HiGHS": "highs", "CP-SAT": "cp_sat"}
TABLE_1 = ROOT / "examples" / "table1.toml"


def best_known(bench: Bench) -> dict[str, float]:
    return read_references(bench.data / "msd" / "best_known.csv")


def read(path: Path) -> msd.Instance:
    """Read quietly. The best known costs leave out duties per week, as the reader's note says."""
    return msd.read(path, on_note=lambda note: None)


def files(bench: Bench, *folders: str) -> list[str]:
    """Return the files of `folders`, which default to the 93 public instances."""
    wanted = folders or PUBLIC
    return bench.some(name for name in best_known(bench) if name.partition("/")[0] in wanted)


def run_on_files(
    bench: Bench,
    solver: str | Path,
    names: Iterable[str],
    time_limit: float,
    *,
    seeds: Iterable[int] = (0,),
    workers: int = 1,
    to_best_known: bool = True,
) -> Results:
    """Run one of our solvers or a peer. It stops at the best known cost if `to_best_known`."""
    references, jobs = best_known(bench), []
    for name, seed in ((name, seed) for name in names for seed in seeds):
        path, target = bench.data / "msd" / name, references[name] if to_best_known else None
        options: dict[str, Any] = {"time_limit": bench.seconds(time_limit), "target": target}
        if solver in PEERS:
            jobs.append(peer_job(name, partial(read, path), str(solver), seed, **options))
        else:
            jobs.append(job(name, partial(read, path), solver, seed, workers=workers, **options))
    return Results(bench.run(jobs), references)


def large_cases(bench: Bench) -> dict[str, tuple[Callable[[], msd.Instance], float]]:
    """Return how to load each large instance, also with 12 shifts, and its best known cost."""
    folder, cases = bench.data / "msd", {}
    for name in files(bench, "large"):
        cases[Path(name).stem] = partial(read, folder / name), best_known(bench)[name]
    for name, cost in bench.some(read_references(folder / "best_known_12_shifts.csv").items()):
        cases[f"{Path(name).stem}, 12 shifts"] = partial(_with_12_shifts, folder / name), cost
    return dict(cases)


def _with_12_shifts(path: Path) -> msd.Instance:
    instance = read(path)
    return replace(instance, rules=replace(instance.rules, max_shifts=12))


def large_gaps(
    bench: Bench, solver: str | Path, time_limit: float, seeds: Sequence[int]
) -> dict[str, list[float]]:
    """Return the gap of each seed on each of the `large_cases`, with the whole time used."""
    cases, limit = large_cases(bench), bench.seconds(time_limit)
    gaps: dict[str, list[float]] = {name: [] for name in cases}
    jobs = (job(n, cases[n][0], solver, seed, time_limit=limit) for n in cases for seed in seeds)
    for record in bench.run(jobs):
        assert record.cost is not None
        gaps[record.instance].append(record.cost / cases[record.instance][1] - 1)
    return gaps


def job(
    name: str, load: Callable[[], msd.Instance], solver: str | Path, seed: int = 0, **options: Any
) -> Job:
    """Return the job of solving what `load` gives, with the `options` of `msd.solve`."""
    work = partial(measure, load, solver, seed=seed, **options)
    if isinstance(solver, Path):
        return Job(name, solver.stem, seed, work, options | {"solver": solver.read_text()})
    return Job(name, solver, seed, work, options)


def peer_job(
    name: str, load: Callable[[], msd.Instance], peer: str, seed: int = 0, **options: Any
) -> Job:
    """Return the job of a peer on what `load` gives, with a `time_limit` and perhaps a `target`."""
    return Job(
        name, peer, seed, partial(_measure_peer, PEERS[peer], load, seed, **options), options
    )


class _Watcher(Improvements):
    result: Result[Any]

    def on_finish(self, result: Any) -> None:
        self.result = result


def measure(load: Callable[[], msd.Instance], solver: str | Path, **options: Any) -> Measurement:
    instance, watcher, began = load(), _Watcher(), perf_counter()
    outcome = msd.solve(instance, solver, observers=[watcher], **options)
    found = watcher.measure(
        watcher.result,
        call_seconds=perf_counter() - began,
        megabytes=own_megabytes(),
        runners=list(map(asdict, watcher.result.runners)),
    )
    return scored(found, instance, outcome.to_dict())


def _measure_peer(
    peer: str,
    load: Callable[[], msd.Instance],
    seed: int,
    time_limit: float,
    target: float | None = None,
) -> Measurement:
    options = ["--time-limit", time_limit, "--seed", seed]
    options += [] if target is None else ["--target", target]
    with tempfile.TemporaryDirectory() as folder:
        msd.write_instance(instance := load(), path := Path(folder) / "instance.toml")
        done = run_python(["-m", "benchmarks.peers", peer, path, *options])
    answer = json.loads(done.stdout)
    trace = tuple((seconds, cost) for seconds, cost in answer["trace"])
    found = Measurement(
        cost=answer["cost"],
        seconds=min(done.seconds, time_limit),
        trace=trace,
        extras={"threads": answer["threads"], "command_seconds": done.seconds},
    )
    return scored(found, instance, answer)


def scored(found: Measurement, instance: msd.Instance, document: dict[str, Any]) -> Measurement:
    """Read a plan back from its JSON, and fail unless it is legal and costs what was claimed."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "plan.json"
        file.write_text(json.dumps(document))
        plan = msd.read_plan(file, instance)
    cost, broken = msd.score(instance, plan).cost, msd.broken_rules(instance, plan)
    if broken or found.cost is None or not math.isclose(cost, found.cost):
        raise ValueError(f"the plan claims {found.cost} and costs {cost}. {' '.join(broken)}")
    return replace(found, extras=found.extras | {"shifts": document["shifts"]})


def run_msd(*arguments: object) -> Finished:
    """Run the `msd` command."""
    return run_python(["-m", "problems.msd.cli", *arguments])


def warm_up() -> None:
    """Compile the default solver now, so that no later job's time or memory includes that."""
    run_python(["-m", "easylocal.cli", "compile", "msd", "--solver", "default"])
