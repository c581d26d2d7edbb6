"""The plan of one cycle of annealing, and how its settings change from sweep to sweep."""

import math

import numpy as np

from easylocal.objects import stored
from problems.msd.flow.grid import NONE
from problems.msd.search.duties.proposals import Proposals, below
from problems.msd.search.duties.state import DutyList

__all__ = ["Cycle"]

# Costs and temperatures are in units of the cheaper kind of deviation.
_FIRST_STIFFNESS, _LAST_STIFFNESS = 0.25, 1.6  # the first for hourly slots, and less for finer
_COOL, _HOT, _LAST_TEMPERATURE = 0.025, 0.1, 0.065  # it may rise, as the stiffness rises faster
_FIRST_SHIFT_SHARE = 0.8  # of the weight of a shift, that opening one costs at first
_HOT_SHIFT_COST = 0.8  # the most that it costs at first in a hot cycle
_PRESSURE, _HIGH_PRESSURE = 0.3, 1.0  # on each duty of the shift to be dropped, if shifts are cheap
_FEW_DUTIES = 5  # keeps the charge on a shift's duties finite
_PRICED_SHARE, _FREE_SHARE = 0.85, 0.35  # of a cycle: under prices, and with a shift for free
_DAY_SHARE, _DOUBLING, _HOT_LENGTH = 0.15, 0.15, 4
# Dear shifts are a high barrier between sets of shifts, which only a hot cycle crosses.
_HOT_SHARE, _HOT_SHARE_IF_DEAR, _DEAR = 0.05, 0.22, 3


@stored(
    "msd.Cycle",
    *("first_day", "days", "sweeps", "sweep", "dropped", "free", "_is_hot", "_spread", "_pressure"),
    *("is_priced", "stiffness", "temperature", "_opening", "_charge"),
)
class Cycle:
    """So many `sweeps` over the duties of `days` from `first_day`.

    While it `is_priced`, a cycle over all days spreads part of a shift's weight over its duties,
    so that light shifts empty. It may also press to drop one shift, and make another `free`.
    `weights` are those of a worker-slot of shortage and of excess, and `unit` is the lesser.
    """

    def __init__(
        self, proposals: Proposals, weights: tuple[float, float], shift_weight: float
    ) -> None:
        self.grid, self.proposals = proposals.grid, proposals
        self.unit, self.shift_weight = min(weights), shift_weight
        self._stiffest = _LAST_STIFFNESS * math.sqrt(sum(weights) / (2 * self.unit))
        self.first_day = self.days = self.sweeps = self.sweep = 0
        self.dropped = self.free = NONE
        self._is_hot = self.is_priced = False
        self.stiffness = self.temperature = self._spread = self._opening = self._charge = 0.0
        self._pressure = 0.0

    def plan_plain(self, sweeps: int) -> None:
        """Plan a cool cycle over all days."""
        self.first_day, self.days, self.sweep, self.sweeps = 0, self.grid.days, 0, sweeps
        self.dropped = self.free = NONE
        self._is_hot, self._spread = False, 0.7

    def plan_day(self, sweeps: int, day: int) -> None:
        """Plan a cool cycle over one day."""
        self.plan_plain(sweeps)
        self.first_day, self.days = day, 1

    def plan_random(self, sweeps: int, state: DutyList, rng: np.random.Generator) -> None:
        """Plan a cycle over one day, or a hot one, or one that tries another set of shifts."""
        self.plan_plain(sweeps)
        while rng.random() < _DOUBLING:  # a large plan gains only from long cycles
            self.sweeps *= 2
        kind, is_dear = rng.random(), self.shift_weight >= _DEAR * self.unit
        if kind < _DAY_SHARE:
            self.plan_day(self.sweeps, below(rng, self.grid.days))
        elif kind < _DAY_SHARE + (_HOT_SHARE_IF_DEAR if is_dear else _HOT_SHARE) or state.size == 0:
            self._is_hot, self._spread = True, 0.4 + rng.random()
            self.sweeps *= _HOT_LENGTH
        else:
            self._spread *= rng.random() * is_dear
            one, other = _used_shift(state, rng), _used_shift(state, rng)
            self.dropped = one if state.workers[one] <= state.workers[other] else other
            self._pressure = self.unit * (_PRESSURE if below(rng, 2) == 0 else _HIGH_PRESSURE)
            self._pressure *= _DEAR if is_dear else 1
            if state.size >= self.grid.max_shifts or below(rng, 2) == 0:
                self.free = self._unused_shift(state, rng)

    def advance(self) -> None:
        """Begin the next sweep."""
        done = min(self.sweep / (_PRICED_SHARE * self.sweeps), 1.0)
        self.sweep, self.is_priced = self.sweep + 1, done < 1
        self.free = self.free if done <= _FREE_SHARE else NONE
        softest = _FIRST_STIFFNESS * min(24 / self.grid.per_day, 1)
        self.stiffness = self.unit * (_between(softest, self._stiffest, done) if done < 1 else 1e9)
        first = _HOT if self._is_hot else _COOL
        self.temperature = self.unit * _between(first, _LAST_TEMPERATURE, done)
        self._opening, self._charge = self.shift_weight, 0.0
        if self.days == self.grid.days and self.shift_weight > 0:
            first = _FIRST_SHIFT_SHARE * self.shift_weight
            first = min(first, _HOT_SHIFT_COST * self.unit) if self._is_hot else first
            self._opening = _between(first, self.shift_weight, done)
            self._charge = self._spread * self.shift_weight * (1 - done)

    def surcharge(self, shift: int, others: int) -> float:
        """Return how much more than in truth a duty costs on a shift that has so many `others`."""
        if shift == self.free:
            return -self.shift_weight if others == 0 else 0.0
        extra = self._charge / (others + 1 + _FEW_DUTIES)
        extra += self._pressure if shift == self.dropped else 0.0
        return extra + (self._opening - self.shift_weight if others == 0 else 0.0)

    def _unused_shift(self, state: DutyList, rng: np.random.Generator) -> int:
        """Return a shift like the one to be dropped, or like any in use, or else a random one."""
        kind = below(rng, 8)
        for _ in range(20 if kind > 0 else 0):
            like = self.dropped if kind < 3 else _used_shift(state, rng)
            shift = self.proposals.resized(like, rng)
            if shift != NONE and state.workers[shift] == 0:
                return shift
        shift = below(rng, self.grid.shifts)
        return shift if state.workers[shift] == 0 else NONE


def _between(first: float, last: float, done: float) -> float:
    """Return the value after a share `done` of a geometric change."""
    return first * math.exp(math.log(last / first) * done)


def _used_shift(state: DutyList, rng: np.random.Generator) -> int:
    """Return one of the shifts in use, each as likely as any other."""
    shift, left = NONE, below(rng, state.size)
    while left >= 0:
        shift += 1
        left -= int(state.workers[shift] > 0)
    return shift
