"""What the `easylocal` command needs to know."""

from pathlib import Path

from easylocal import Problem
from problems.tardiness.jobs import Jobs
from problems.tardiness.kicked_climbing import KickedClimbing
from problems.tardiness.model import Schedule, Sequencer
from problems.tardiness.moves import Inserts, Swaps
from problems.tardiness.reader import read

__all__ = ["problem"]


def _show(manager: Sequencer, state: Schedule) -> str:
    """A line per job, in their order. Jobs are numbered from 1, as they stand in the file."""
    jobs = manager.jobs
    rows: list[tuple[object, ...]] = [("job", "start", "end", "due", "cost")]
    for job, end in zip(state.order, state.time[1:], strict=True):
        rows.append((job + 1, end - jobs.times[job], end, jobs.dues[job], jobs.cost(job, end)))
    width = max(len(str(cell)) for row in rows for cell in row)
    return "\n".join(" ".join(f"{cell!s:>{width}}" for cell in row) for row in rows)


problem = Problem(
    description="Order jobs on one machine for the least total weighted tardiness",
    load=lambda path, jobs=None: [Sequencer(found) for found in read(path, jobs)],
    neighborhoods=lambda manager: {"swap": Swaps(manager), "insert": Inserts(manager)},
    solvers={"default": Path(__file__).with_name("default.toml")},
    classes=[KickedClimbing],
    samples=lambda: [Sequencer(Jobs(times=[3, 1, 2], weights=[1, 2, 1], dues=[1, 2, 3]))],
    show=_show,
    export=lambda manager, state: {"order": state.order},
)
