"""Racing candidates against the best solver so far, as in F-Race (Birattari and others, 2002)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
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


@dataclass
class Candidate:
    """A solver in the race. `score` is its mean loss, or an estimate of that if it was dropped."""

    variant: Variant
    status: Literal["finished", "dropped", "failed", "invalid"] = "finished"
    error: str = ""
    score: float = _FAILED
    losses: dict[int, float] = field(default_factory=dict)
    """The `loss` against the original solver, by the number of the task."""


def loss(pairs: list[tuple[Record, Record]]) -> float:
    """Return by what share the first runs did worse than the second. A failure is worst of all."""
    failures = [sum(record.cost is None for record in side) for side in zip(*pairs, strict=True)]
    if any(failures):
        return _FAILED * float(np.sign(failures[0] - failures[1]))
    return relative_difference(pairs)


class Race:
    """Keeps the `best` candidate on `tasks`, which at first is the `original`.

    `run` returns the record of each solver on its task.
    """

    def __init__(
        self,
        original: Variant,
        tasks: Sequence[Task],
        run: Callable[[list[tuple[Variant, Task]]], list[Record]],
        seed: int,
    ) -> None:
        self.original_records = run([(original, task) for task in tasks])
        self.best = Candidate(original, score=0.0, losses=dict.fromkeys(range(len(tasks)), 0.0))
        self._tasks = tasks
        self._run = run
        self._rng = np.random.default_rng(seed)

    def hold(self, candidates: Sequence[Candidate]) -> None:
        """Run the candidates in stages of doubling size, and drop those that fall behind."""
        # A new order each time, or the first tasks alone would decide who goes on.
        order, done = self._rng.permutation(len(self._tasks)).tolist(), 0
        while done < len(order):
            stage = order[done : max(2 * done, _FIRST_STAGE)]
            done += len(stage)
            running = [one for one in candidates if one.status == "finished"]
            entries = [(one, number) for one in running for number in stage]
            records = self._run([(one.variant, self._tasks[number]) for one, number in entries])
            for (one, number), record in zip(entries, records, strict=True):
                one.losses[number] = loss([(record, self.original_records[number])])
                if record.error and not self.original_records[number].error:
                    one.status, one.error = "failed", record.error
            for one in running:
                self._judge(one, is_complete=done == len(order))
        finished = [one for one in candidates if one.status == "finished"]
        self.best = min([self.best, *finished], key=lambda one: one.score)

    def _judge(self, candidate: Candidate, *, is_complete: bool) -> None:
        from scipy.stats import wilcoxon

        if candidate.status == "failed":
            candidate.score = _FAILED
            return
        behind = [mine - self.best.losses[number] for number, mine in candidate.losses.items()]
        # Tasks differ more than solvers do, so a mean over some tasks would say little.
        candidate.score = self.best.score + fmean(behind)
        if not is_complete and fmean(behind) > 0:
            test = wilcoxon([one for one in behind if one], alternative="greater")
            if test.pvalue < _DROPPING_P:
                candidate.status = "dropped"
