"""One search: its state, its limits, its runs, its observers and its result."""

from easylocal.search.budget import StopReason
from easylocal.search.deadline import Deadline, current_deadline
from easylocal.search.observers import Observer, Progress
from easylocal.search.result import (
    OperatorStatistics,
    PenaltyStatistics,
    Result,
    RunnerStatistics,
    Solution,
)
from easylocal.search.rounds import Rounds
from easylocal.search.run import Run
from easylocal.search.search import Search
from easylocal.search.snapshot import Snapshot

__all__ = [
    "Deadline",
    "Observer",
    "OperatorStatistics",
    "PenaltyStatistics",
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
