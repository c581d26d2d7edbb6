"""Annealing of duties under slot prices, in cycles that are undone if they end worse."""

import math

import numpy as np

from easylocal import Cost, InputError, Run, Runner
from easylocal.arguments import check_count, check_number
from easylocal.objects import stored
from problems.msd.flow.grid import NONE
from problems.msd.search.duties.explorer import DutyMoves
from problems.msd.search.duties.prices import SlotPrices
from problems.msd.search.duties.proposals import NO_MOVE, below
from problems.msd.search.duties.state import DutyChange, DutyList

__all__ = ["PricedAnnealing"]

# In units of a worker-slot's cost, where they are costs.
_FIRST_STIFFNESS, _LAST_STIFFNESS = 0.25, 1.6  # the first for hourly slots, and less for finer
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.035, 0.085
_FIRST_SHIFT_SHARE = 0.6  # of the weight of a shift
_PRESSURE = 0.6  # on each duty of the shift that a cycle tries to drop
_TOLERANCE = 0.7  # the mean rise in cost at which a cycle over all days is still kept
_PRICED_SHARE, _FREE_SHARE = 0.85, 0.35  # of a cycle: under prices, and with a shift for free
_STEPS_PER_DUTY = 6
_FIRST_SWEEPS = 10  # then three times as many, so that a large plan improves early
_LONGEST = 8  # times `sweeps`
_LEAST_WEIGHT = 0.02  # of the other one: without a price on excess, staff would grow for ever


@stored(
    "msd.PricedAnnealing",
    *(
        "_prices",
        "_before",
        "_record",
        "_cycles",
        "_idle",
        "_sweeps",
        "_sweep",
        "_first_day",
        "_days",
    ),
    *("_visited", "_steps_left", "_dropped", "_free", "_temperature", "_shift_share", "_is_priced"),
)
class PricedAnnealing(Runner[DutyList, DutyChange]):
    """Improves shifts, staff and breaks together, in cycles of `sweeps` over the duties.

    A cycle judges moves by `SlotPrices` of a rising stiffness, and at its end by the true cost.
    A `shift_share` of the cycles cover all days, and press to drop one shift, while another may be
    free. The others cover one day. The run ends after `max_idle_cycles` without a new best state.
    """

    explorer: DutyMoves

    def __init__(
        self,
        explorer: DutyMoves,
        *,
        sweeps: int = 40,
        shift_share: float = 0.6,
        max_idle_cycles: int = 100,
        max_evaluations: int | None = None,
        name: str | None = None,
    ) -> None:
        if not isinstance(explorer, DutyMoves):
            raise InputError(f"PricedAnnealing is given {explorer!r}. Use DutyMoves.")
        super().__init__(explorer, max_evaluations=max_evaluations, name=name)
        self.sweeps = check_count("sweeps", sweeps, least=1)
        self.shift_share = float(check_number("shift_share", shift_share, least=0))
        self.max_idle_cycles = check_count("max_idle_cycles", max_idle_cycles, least=1)

    def setup(self, run: Run[DutyList, DutyChange]) -> None:
        explorer, grid = self.explorer, self.explorer.layout.grid
        shortage, excess = explorer.shortage_weight, explorer.excess_weight
        if grid.no_shortage or not (shortage or excess):  # enough to pay for a duty on a new shift
            excess = excess or explorer.shift_weight / grid.per_day or 1.0
            shortage = float(excess * grid.length.max() + explorer.shift_weight)
        shortage, excess = shortage or _LEAST_WEIGHT * excess, excess or _LEAST_WEIGHT * shortage
        self._unit = 2 * shortage * excess / (shortage + excess)
        self._prices = SlotPrices(explorer.layout, shortage, excess)
        self._before, self._record = run.snapshot(), run.best_cost
        self._cycles = self._idle = self._sweeps = self._sweep = self._steps_left = 0
        self._first_day = self._days = self._visited = 0
        self._dropped = self._free = NONE
        self._temperature, self._shift_share, self._is_priced = 0.0, 1.0, False

    def step(self, run: Run[DutyList, DutyChange]) -> None:
        while self._steps_left == 0:
            self._next_day(run)
        self._steps_left -= 1
        state, rng, day = run.state, run.rng, self._first_day + self._visited - 1
        move = self.explorer.proposals.draw(state, day, self._free, rng)
        if move == NO_MOVE:
            return
        if move.shift != NONE and (move.shift != state.shift_of(move) or move.new_day != day):
            move = self._prices.with_best_breaks(state, move, 3 * self._temperature, rng)
        change = run.price(move)
        rise = self._judge(state, move, change)
        if rise <= 0 or (
            rise < 20 * self._temperature and rng.random() < math.exp(-rise / self._temperature)
        ):
            run.apply(move, change)

    def _judge(self, state: DutyList, move: DutyChange, change: Cost) -> float:
        """Return what the move that was just priced costs at this point of the cycle."""
        explorer, cover, violations = self.explorer, self.explorer.cover, change.violations
        rise = change.soft
        if self._is_priced:
            old, new = state.shift_of(move), move.shift
            rise += self._prices.change(state, cover) - explorer.excess_weight * cover.excess
            rise -= explorer.shortage_weight * cover.shortage
            violations -= cover.shortage if explorer.layout.grid.no_shortage else 0
            if old != new:
                rise += self._shift_bonus(state, old, 1) - self._shift_bonus(state, new, 0)
                violations -= self._excused(state, old, new)
        return rise if violations == 0 else violations * math.inf

    def _shift_bonus(self, state: DutyList, shift: int, fewest: int) -> float:
        """Return how much less than in truth a duty costs that comes on top of `fewest` - 1."""
        if shift == NONE:
            return 0.0
        bonus = -_PRESSURE * self._unit if shift == self._dropped else 0.0
        if state.workers[shift] == fewest:
            share = 0.0 if shift == self._free else self._shift_share
            bonus += (1 - share) * self.explorer.shift_weight
        return bonus

    def _excused(self, state: DutyList, old: int, new: int) -> int:
        """Return the part of a move's violations that is due to the free shift being one too many."""
        if self._free == NONE:
            return 0
        workers, room = state.workers, self.explorer.layout.grid.max_shifts - state.size
        before = int(workers[self._free] > 0 and room < 0)
        room += int(old != NONE and workers[old] == 1) - int(new != NONE and workers[new] == 0)
        is_used = workers[self._free] + int(new == self._free) - int(old == self._free) > 0
        return (int(is_used and room < 0) - before) * self.explorer.rules.per_shift

    def _next_day(self, run: Run[DutyList, DutyChange]) -> None:
        if self._visited == self._days:
            if self._is_priced:
                per_day = self.explorer.layout.grid.per_day
                slots = self._days * per_day + per_day // 3  # the night belongs to its day
                self._prices.update(run.state, self._first_day * per_day, slots)
            if self._sweep == self._sweeps:
                self._end_cycle(run)
                self._begin_cycle(run)
            self._begin_sweep()
        duties = int(run.state.count[self._first_day + self._visited])
        self._steps_left = _STEPS_PER_DUTY * (duties + duties // 4 + 2)
        self._visited += 1

    def _end_cycle(self, run: Run[DutyList, DutyChange]) -> None:
        self._idle = 0 if run.best_cost < self._record else self._idle + 1
        self._record = run.best_cost
        if self._idle >= self.max_idle_cycles:
            run.stop()
        tolerance = _TOLERANCE if self._days == self.explorer.layout.grid.days else 0.2
        threshold = -tolerance * self._unit * math.log(1.0 - run.rng.random())
        if run.cost.minus(self._before.cost) <= Cost(0.0, threshold):
            run.save(self._before)
        else:
            run.restore(self._before)

    def _begin_cycle(self, run: Run[DutyList, DutyChange]) -> None:
        grid, state, rng = self.explorer.layout.grid, run.state, run.rng
        self._first_day, self._days, self._sweep, self._sweeps = 0, grid.days, 0, self.sweeps
        self._dropped = self._free = NONE
        if _FIRST_SWEEPS * 3 ** min(self._cycles, 30) <= _LONGEST * self.sweeps:
            self._sweeps = _FIRST_SWEEPS * 3**self._cycles
        elif rng.random() >= self.shift_share:
            self._first_day, self._days = below(rng, grid.days), 1
        elif state.size > 0:
            one, other = _used_shift(state, rng), _used_shift(state, rng)
            self._dropped = one if state.workers[one] <= state.workers[other] else other
            if state.size >= grid.max_shifts or below(rng, 2) == 0:
                self._free = self._unused_shift(state, rng)
        self._cycles += 1

    def _unused_shift(self, state: DutyList, rng: np.random.Generator) -> int:
        """Return a shift like the one to be dropped, or like any in use, or else a random one."""
        kind = below(rng, 8)
        for _ in range(20 * (kind > 0)):
            like = self._dropped if kind < 4 else _used_shift(state, rng)
            shift = self.explorer.proposals.resized(like, rng)
            if shift != NONE and state.workers[shift] == 0:
                return shift
        shift = below(rng, len(state.workers))
        return shift if state.workers[shift] == 0 else NONE

    def _begin_sweep(self) -> None:
        done = self._sweep / (_PRICED_SHARE * self._sweeps)
        self._is_priced = done < 1
        self._sweep, self._visited = self._sweep + 1, 0
        if done > _FREE_SHARE:
            self._free = NONE
        softest = _FIRST_STIFFNESS * min(24 / self.explorer.layout.grid.per_day, 1)
        stiffness = _between(softest, _LAST_STIFFNESS, done) if done < 1 else 1e15
        self._prices.stiffness = self._unit * stiffness
        self._temperature = self._unit * _between(_FIRST_TEMPERATURE, _LAST_TEMPERATURE, done)
        self._shift_share = _between(_FIRST_SHIFT_SHARE, 1, done) if self._days > 1 else 1.0


def _between(first: float, last: float, done: float) -> float:
    """Return the value after a share `done` of a geometric change."""
    return first * math.exp(math.log(last / first) * min(done, 1))


def _used_shift(state: DutyList, rng: np.random.Generator) -> int:
    """Return one of the shifts in use, each as likely as any other."""
    shift, left = NONE, below(rng, state.size)
    while left >= 0:
        shift += 1
        left -= int(state.workers[shift] > 0)
    return shift
