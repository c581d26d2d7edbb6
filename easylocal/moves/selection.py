"""Policies that choose among the operators of destroy and repair."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from easylocal.arguments import check_number
from easylocal.errors import InputError
from easylocal.objects import stored

__all__ = ["OperatorSelection", "Outcome", "RouletteWheel"]


class Outcome(IntEnum):
    """What became of a move."""

    BEST = 0
    """It led to a new best state of the run."""
    BETTER = 1
    """It lowered the current cost."""
    ACCEPTED = 2
    """It was made although it raised the cost."""
    REJECTED = 3
    """It was not made."""
    UNCHANGED = 4
    """It was made and left the cost as it was, as when a repair rebuilds what was destroyed."""


class OperatorSelection(ABC):
    """Chooses among operators by their numbers. Write `update`, and perhaps `select` and `setup`.

    In each search, a runner has one copy for its destroy operators and one for its repair
    operators. `select` and `update` are compiled.
    """

    def setup(self, count: int) -> None:
        """Create, in Python, what is remembered of so many operators. Results show `weights`."""
        self.weights = np.ones(count)

    def select(self, rng: np.random.Generator) -> int:
        """Return the number of the next operator. The default draws in proportion to `weights`."""
        weights = self.weights
        total = sum(weights)
        if not total > 0:
            return int(rng.integers(len(weights)))
        left = rng.random() * total
        for operator in range(len(weights) - 1):
            left -= weights[operator]
            if left < 0:
                return operator
        return len(weights) - 1

    @abstractmethod
    def update(self, operator: int, outcome: Outcome) -> None:
        """Learn from the `outcome` of a move in which `operator` took part."""


@stored("RouletteWheel", "scores", "decay", "weights")
class RouletteWheel(OperatorSelection):
    """Draws an operator in proportion to its weight, which follows its recent scores.

    After each use, weight = decay * weight + (1 - decay) * score. The four `scores` are for a new
    best, a better, an accepted and a rejected move. A move that leaves the cost unchanged scores
    as a rejected one, or else an operator would gain by doing nothing.
    """

    def __init__(self, scores: Sequence[float] = (25, 10, 3, 0.1), decay: float = 0.99) -> None:
        if not isinstance(scores, Sequence | np.ndarray) or len(scores) != 4:
            raise InputError(
                f"scores is {scores!r}. Give four: for a best, a better, an accepted and a "
                "rejected move."
            )
        self.scores = [check_number("each of the scores", score, least=0) for score in scores]
        self.decay = check_number("decay", decay, least=0)
        if self.decay > 1:
            raise InputError(f"decay is {decay!r}. Use a share from 0 to 1, such as 0.99.")

    def update(self, operator: int, outcome: Outcome) -> None:
        score = self.scores[min(outcome.value, Outcome.REJECTED.value)]
        self.weights[operator] = self.decay * self.weights[operator] + (1 - self.decay) * score
