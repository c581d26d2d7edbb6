"""Racing candidates against the best solver so far, as in F-Race (Birattari and others, 2002)."""

import math
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import starmap
from statistics import fmean
from typing import Literal, NamedTuple

import numpy as np

from easylocal.experiments import Record
from easylocal.experiments.comparison import relative_difference
from easylocal.experiments.instances import Case
from easylocal.experiments.variants import Variant

__all__ = ["Candidate", "Race", "Task", "loss"]

_FIRST_STAGE = 5  # runs. Five losses in a row have a chance of 1 in 32 between equal solvers
_DROPPING_P = 0.1
_FAILED = 5.0  # which is above any relative difference


class Task(NamedTuple):
    """What each solver is run on."""

    case: Case
    seed: int


@dataclass(eq=False)
class Candidate:
    """A solver in the race. One that is still running counts as finished."""

    variant: Variant
    status: Literal["finished", "dropped", "failed", "invalid"] = "finished"
    error: str = ""
    records: dict[int, Record] = field(default_factory=dict)
    """Its runs, by the number of the task."""


def loss(pairs: list[tuple[Record, Record]]) -> float:
    """Return by what share the first runs did worse than the second. A failure is worst of all."""
    failures = [sum(record.cost is None for record in side) for side in zip(*pairs, strict=True)]
    if any(failures):
        return _FAILED * float(np.sign(failures[0] - failures[1]))
    return relative_difference(pairs)


class Race:
    """Keeps the `best` candidate on `tasks`, which at first is the `original`.

    `run` returns the record of each solver on its task. Solvers are judged by their ranks, as
    a mean of gaps would follow the luck of a few runs on the instances with the lowest costs.
    """

    def __init__(
        self,
        original: Variant,
        tasks: Sequence[Task],
        run: Callable[[list[tuple[Variant, Task]]], list[Record]],
        seed: int,
    ) -> None:
        records = run([(original, task) for task in tasks])
        self.original = self.best = Candidate(original, records=dict(enumerate(records)))
        self.candidates: list[Candidate] = []
        self._tasks = tasks
        self._run = run
        self._rng = np.random.default_rng(seed)

    def hold(self, candidates: Sequence[Candidate]) -> None:
        """Run more candidates in stages of doubling size, and drop those that fall behind."""
        self.candidates += candidates
        # A new order each time, or the first tasks alone would decide who goes on.
        order, done = self._rng.permutation(len(self._tasks)).tolist(), 0
        while done < len(order):
            stage = order[done : max(2 * done, _FIRST_STAGE)]
            done += len(stage)
            running = [one for one in candidates if one.status == "finished"]
            entries = [(one, number) for one in running for number in stage]
            records = self._run([(one.variant, self._tasks[number]) for one, number in entries])
            for (one, number), record in zip(entries, records, strict=True):
                one.records[number] = record
                if record.error and not self.original.records[number].error:
                    one.status, one.error = "failed", record.error
            for one in running:
                if one.status == "finished" and done < len(order) and self._is_behind(one):
                    one.status = "dropped"
        finished = [self.original, *(one for one in self.candidates if one.status == "finished")]
        self.best = finished[int(np.argmin(_mean_ranks(finished)))]

    def ranks(self) -> list[float]:
        """Return each candidate's mean rank on its tasks: the share of solvers that did better."""
        ran = [one for one in self.candidates if one.status in ("finished", "dropped")]
        ranks = dict(zip(ran, _mean_ranks([self.original, *ran])[1:], strict=True))
        return [ranks.get(one, 1.0) for one in self.candidates]

    def _is_behind(self, candidate: Candidate) -> bool:
        from scipy.stats import wilcoxon

        pairs = [(record, self.best.records[n]) for n, record in candidate.records.items()]
        losses = [one for pair in pairs if (one := loss([pair]))]
        return len(losses) > 1 and bool(
            wilcoxon(losses, alternative="greater").pvalue < _DROPPING_P
        )


def _mean_ranks(solvers: list[Candidate]) -> list[float]:
    """Rank the solvers on each task from 0 to 1, with ties in the middle, and return the means."""
    outcomes: dict[int, list[tuple[float, float]]] = defaultdict(list)
    for solver in solvers:
        for number, record in solver.records.items():
            insort(outcomes[number], _outcome(record))

    def rank(number: int, record: Record) -> float:
        ordered, own = outcomes[number], _outcome(record)
        return (bisect_left(ordered, own) + bisect_right(ordered, own)) / (2 * len(ordered))

    means = (fmean(starmap(rank, solver.records.items())) for solver in solvers)
    return [round(mean, 12) for mean in means]  # so that equal ones tie


def _outcome(record: Record) -> tuple[float, float]:
    """Return what runs are ordered by. Floats that differ by rounding alone are the same."""
    if record.cost is None:
        return math.inf, math.inf
    is_whole = isinstance(record.cost, int)
    return record.violations, record.cost if is_whole else float(f"{record.cost:.12g}")
