"""Run a peer on an instance, and print its best plan and the trace of its improvements as JSON.

    python -m benchmarks.peers highs FILE --time-limit 30 --target 480

The output is a plan file with three more keys: `peer`, `threads` and `trace`, a list of
[seconds, cost]. The seconds include building the model, but neither imports nor reading the file.
highspy and ortools can clash, so a process loads only the one that it runs.
"""

import json
from importlib import import_module
from pathlib import Path

import click

from benchmarks.peers.trace import Trace
from problems.msd.exact import check_provable
from problems.msd.formats import read
from problems.msd.model.outcome import Outcome


@click.command(help=__doc__)
@click.argument("peer", type=click.Choice(["highs", "cp_sat"]))
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--time-limit", type=click.FloatRange(0), required=True, help="In seconds.")
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), default=0)
@click.option("--target", type=float, help="Stop at a plan that costs no more than this.")
def main(peer: str, file: Path, time_limit: float, seed: int, target: float | None) -> None:
    instance = read(file)
    check_provable(instance)
    module = import_module(f"benchmarks.peers.{peer}")
    trace = Trace(instance, time_limit, target)
    module.run(trace, seed)
    extras = {"peer": peer, "threads": module.THREADS, "trace": trace.points}
    click.echo(json.dumps(Outcome(instance, trace.plan).to_dict() | extras))


if __name__ == "__main__":
    main()
