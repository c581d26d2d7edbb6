"""One search: its budget, its runs, its observers, its checkpoints and its result."""

from easylocal.search.budget import Deadline, StopReason, current_deadline
from easylocal.search.observers import Observer, Progress
from easylocal.search.pricing import Snapshot
from easylocal.search.result import Result, RunnerStatistics, Solution
from easylocal.search.rounds import Rounds
from easylocal.search.run import Run
from easylocal.search.search import Search

__all__ = [
    "Deadline",
    "Observer",
    "Progress",
    "Result",
    "Rounds",
    "Run",
    "RunnerStatistics",
    "Search",
    "Snapshot",
    "Solution",
    "StopReason",
    "current_deadline",
]
