"""Adding up what the workers of a search have done."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from easylocal.objects import stored
from easylocal.search import RunnerStatistics

__all__ = ["Counts"]

_OF_A_RUNNER = ("runs", "steps", "evaluations", "moves_made", "improvements", "seconds")
_OF_AN_OPERATOR = ("uses", "accepted", "better", "best")


@stored("Counts", "evaluations", "statistics")
class Counts:
    """What one search has spent, or several together. Weights and shares are means over steps."""

    def __init__(self, evaluations: int = 0, statistics: Iterable[RunnerStatistics] = ()) -> None:
        self.evaluations = evaluations
        self.statistics = list(statistics)

    def __add__(self, other: "Counts") -> "Counts":
        pairs = zip_longest(self.statistics, other.statistics)
        totals = (_total(one, two) if one and two else one or two for one, two in pairs)
        return Counts(self.evaluations + other.evaluations, totals)


def _total(one: RunnerStatistics, other: RunnerStatistics) -> RunnerStatistics:
    share = other.steps / max(one.steps + other.steps, 1)

    def join(a: Any, b: Any, summed: Sequence[str], averaged: Sequence[str] = ()) -> Any:
        if a is None or b is None:
            return a or b
        sums = {name: getattr(a, name) + getattr(b, name) for name in summed}
        means = {n: (1 - share) * getattr(a, n) + share * getattr(b, n) for n in averaged}
        return replace(a, **sums, **means)

    operators = zip_longest(one.operators, other.operators)
    penalties = zip_longest(one.penalties, other.penalties)
    total: RunnerStatistics = join(one, other, _OF_A_RUNNER)
    total.backend = "python" if other.backend == "python" else one.backend or other.backend
    total.operators = tuple(join(a, b, _OF_AN_OPERATOR, ["weight"]) for a, b in operators)
    total.penalties = tuple(join(a, b, [], ["weight", "feasible_share"]) for a, b in penalties)
    return total
