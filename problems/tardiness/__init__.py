"""Single-machine total weighted tardiness: the finished plug-in of the tutorial."""

from problems.tardiness.jobs import Jobs
from problems.tardiness.kicked_climbing import KickedClimbing
from problems.tardiness.model import Schedule, Sequencer, Tardiness
from problems.tardiness.moves import Insert, Inserts, Swap, Swaps
from problems.tardiness.plugin import problem
from problems.tardiness.reader import read

__all__ = [
    "Insert",
    "Inserts",
    "Jobs",
    "KickedClimbing",
    "Schedule",
    "Sequencer",
    "Swap",
    "Swaps",
    "Tardiness",
    "problem",
    "read",
]
