"""Weights of constraints that steer themselves toward a share of feasible states."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from easylocal.backend.primitives import rare
from easylocal.objects import stored
from easylocal.search.result import PenaltyStatistics

__all__ = ["Penalties", "PenaltyRule"]

_SAMPLES = 200  # the moves that change a constraint's violations, from which its scale is found
_LOWEST, _HIGHEST = 1e-3, 1e6  # times the scale


class PenaltyRule(NamedTuple):
    """The parameters of `AdaptivePenalties`."""

    feasible_share: float
    rate: float


@stored(
    "Penalties",
    *("weights", "_names", "_scales", "_samples", "_soft_sums", "_hard_sums"),
    *("_steps", "_satisfied"),
)
class Penalties:
    """The soft cost that a violation counts as, for each of the constraints with these `names`.

    A weight is its constraint's scale times a factor that is steered. The scale starts at `guess`,
    and then is the soft change per violation in the first moves that are priced.
    """

    def __init__(self, names: list[str], guess: float) -> None:
        self.weights = np.full(len(names), guess)
        self._names = names
        self._scales = self.weights.copy()
        self._samples = np.zeros(len(names), dtype=np.int64)
        self._soft_sums, self._hard_sums = np.zeros(len(names)), np.zeros(len(names))
        self._steps = 0
        self._satisfied = np.zeros(len(names), dtype=np.int64)

    def weigh(self, constraint: int, violations: float, soft: float) -> float:
        """Return the penalty of a move that changes `violations` and the `soft` cost by so much."""
        if self._samples[constraint] < _SAMPLES and violations != 0:
            self._sample(constraint, violations, soft)
        return float(self.weights[constraint] * violations)

    def steer(self, constraint: int, exponent: float) -> bool:
        """Multiply a weight by exp(`exponent`), and say whether it could still rise."""
        scale = self._scales[constraint]
        weight = self.weights[constraint] * math.exp(exponent)
        self.weights[constraint] = min(max(weight, _LOWEST * scale), _HIGHEST * scale)
        return bool(weight < _HIGHEST * scale)

    def count(self, constraint: int, is_satisfied: bool) -> None:
        """Count a step that ended so. This is called for each constraint in turn."""
        self._steps += constraint == 0
        self._satisfied[constraint] += is_satisfied

    def statistics(self) -> Iterator[PenaltyStatistics]:
        for name, weight, satisfied in zip(self._names, self.weights, self._satisfied, strict=True):
            yield PenaltyStatistics(name, float(weight), int(satisfied) / max(self._steps, 1))

    @rare
    def _sample(self, constraint: int, violations: float, soft: float) -> None:
        self._samples[constraint] += 1
        self._soft_sums[constraint] += abs(soft)
        self._hard_sums[constraint] += abs(violations)
        if self._soft_sums[constraint] > 0:
            scale = self._soft_sums[constraint] / self._hard_sums[constraint]
            self.weights[constraint] *= scale / self._scales[constraint]
            self._scales[constraint] = scale
