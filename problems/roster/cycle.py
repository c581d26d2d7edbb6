"""How long a cycle of sweeps lasts, and how its stiffness and temperature change."""

import math

import numpy as np

from easylocal import stored
from problems.roster.tables import Tables

__all__ = ["Cycle"]

# In units of the least weight:
_FIRST_STIFFNESS, _FIRST_TEMPERATURE, _LATE_TEMPERATURE, _LAST_TEMPERATURE = 0.25, 0.2, 0.15, 0.015
# In units of the greatest weight of cover:
_LATE_STIFFNESS, _LAST_STIFFNESS = 0.2, 2.0
_LATE = 0.8  # the share of a cycle after which it cools and stiffens fast
_FIRST_SWEEPS, _GROWTH = 8, 4
_TRIAL_SHARE = 0.03


@stored(
    "roster.Cycle",
    *("sweep", "sweeps", "done", "stiffness", "temperature", "_seconds", "_evaluations"),
)
class Cycle:
    """A cycle is `done` with its `sweeps`, or with the budget that was left as it began.

    The first cycles are short, so that a good roster comes early. If it `fills_budget`, one that
    takes over 3% of that is given the `longest` number of sweeps, as short ones would waste it.
    """

    def __init__(self, tables: Tables, longest: int, fills_budget: bool) -> None:
        self.sweep = 0
        self.sweeps = min(_FIRST_SWEEPS, longest)
        self.done = self.stiffness = self.temperature = 0.0
        self._seconds = self._evaluations = math.inf
        self._longest, self._fills_budget = longest, fills_budget
        self._least, self._greatest = _weights(tables)

    def advance(self, seconds_left: float, evaluations_left: float) -> None:
        """Begin the next sweep."""
        if self.sweep == 0:
            self._seconds, self._evaluations = seconds_left, evaluations_left
        self.sweep += 1
        spent = max(
            _share(seconds_left, self._seconds), _share(evaluations_left, self._evaluations)
        )
        if self._fills_budget and spent > _TRIAL_SHARE:
            self.sweeps = self._longest
        self.done = max(self.sweep / self.sweeps, spent)
        late = max(_LATE_STIFFNESS * self._greatest, _FIRST_STIFFNESS * self._least)
        if self.done < _LATE:
            share = self.done / _LATE
            self.stiffness = _between(_FIRST_STIFFNESS * self._least, late, share)
            self.temperature = self._least * _between(_FIRST_TEMPERATURE, _LATE_TEMPERATURE, share)
        else:
            share = (self.done - _LATE) / (1 - _LATE)
            self.stiffness = _between(late, _LAST_STIFFNESS * self._greatest, share)
            cooler = (_LATE_TEMPERATURE - _LAST_TEMPERATURE) * share
            self.temperature = self._least * (_LATE_TEMPERATURE - cooler)

    def restart(self) -> None:
        """Plan a longer cycle."""
        self.sweep, self.sweeps = 0, min(_GROWTH * self.sweeps, self._longest)


def _share(left: float, first: float) -> float:
    return 1 - left / first if left < first < math.inf else 0.0


def _between(first: float, last: float, share: float) -> float:
    """Return the value after a `share` of a geometric change."""
    return first * math.exp(math.log(last / first) * share)


def _weights(tables: Tables) -> tuple[float, float]:
    """Return the least weight of any kind, and the greatest of cover. Both are above 0."""
    totals = tables.totals
    per_shift = totals.weight * totals.largest ** (1.0 + totals.squared)
    kinds = [tables.under, tables.over, tables.requests, per_shift]
    # A quantile, so that one odd weight does not set the scale.
    lows = [float(np.quantile(kind[kind > 0], 0.1)) for kind in kinds if kind.any()]
    least = min(lows, default=1.0)
    return least, max(float(tables.under.max()), float(tables.over.max()), least)
