"""Annealing of duties under slot prices, in cycles that are undone if they end worse."""

import math

from easylocal import Cost, InputError, Run, Runner
from easylocal.arguments import NEVER, check_count, check_limit, check_number
from easylocal.objects import stored
from problems.msd.flow.grid import NONE
from problems.msd.search.duties.cycle import Cycle
from problems.msd.search.duties.explorer import DutyMoves
from problems.msd.search.duties.prices import SlotPrices
from problems.msd.search.duties.proposals import NO_MOVE
from problems.msd.search.duties.state import DutyChange, DutyList

__all__ = ["PricedAnnealing"]

_DRAWS_PER_DUTY = 6  # in a sweep
_FIRST_SWEEPS = 10
_TOLERANCE, _DAY_TOLERANCE = 1.0, 0.2  # the mean rise, in worker-slots, at which a cycle is kept
_LEAST_WEIGHT = 0.02  # of the other one: without a price on excess, staff would grow for ever


@stored(
    "msd.PricedAnnealing",
    *("_prices", "_cycle", "_before", "_record", "_cycles", "_idle", "_day", "_draws_left"),
    "_days_to_mend",
)
class PricedAnnealing(Runner[DutyList, DutyChange]):
    """Improves shifts, staff and breaks together, in cycles of sweeps over the duties.

    A cycle judges moves by `SlotPrices` of a rising stiffness, and at its end by the true cost.
    The first `plain_cycles` have 10, 30, 90 sweeps and so on, so that a large plan improves early.
    Each later one is drawn at random, with `sweeps` or a multiple. The run ends after `max_cycles`,
    or with the cycle in which `max_idle_cycles` or `max_idle_steps` have brought no new best state.

    A cycle that ends less than `mend_within` worker-slots above the best state is followed by a
    short one over each day, which is kept only if it is no worse.
    """

    explorer: DutyMoves

    def __init__(
        self,
        explorer: DutyMoves,
        *,
        plain_cycles: int = 4,
        sweeps: int = 40,
        mend_within: float = 0,
        max_cycles: int | None = None,
        max_idle_cycles: int | None = 100,
        max_idle_steps: int | None = None,
        max_evaluations: int | None = None,
        name: str | None = None,
    ) -> None:
        if not isinstance(explorer, DutyMoves):
            raise InputError(f"PricedAnnealing is given {explorer!r}. Use DutyMoves.")
        super().__init__(explorer, max_evaluations=max_evaluations, name=name)
        self.plain_cycles = check_count("plain_cycles", plain_cycles)
        self.sweeps = check_count("sweeps", sweeps, least=1)
        self.mend_within = check_number("mend_within", mend_within, least=0)
        self.max_cycles = _or_never("max_cycles", max_cycles)
        self.max_idle_cycles = _or_never("max_idle_cycles", max_idle_cycles)
        self.max_idle_steps = _or_never("max_idle_steps", max_idle_steps)

    def setup(self, run: Run[DutyList, DutyChange]) -> None:
        explorer, weights = self.explorer, _guiding_weights(self.explorer)
        self._prices = SlotPrices(explorer.layout, *weights)
        self._cycle = Cycle(explorer.proposals, weights, explorer.shift_weight)
        self._before, self._record = run.snapshot(), run.best_cost
        self._cycles = self._idle = self._draws_left = self._days_to_mend = 0
        self._day = NONE

    def step(self, run: Run[DutyList, DutyChange]) -> None:
        move, cycle, rng = NO_MOVE, self._cycle, run.rng
        while move == NO_MOVE:
            if self._draws_left == 0:
                self._next_day(run)
            self._draws_left -= 1
            move = self.explorer.proposals.draw(run.state, self._day, cycle.free, rng)
        state, temperature = run.state, cycle.temperature
        if move.shift != NONE and (move.shift != state.shift_of(move) or move.new_day != move.day):
            move = self._prices.with_best_breaks(state, move, 3 * temperature, rng)
        change = run.price(move)
        rise = self._judge(state, move, change)
        if rise <= 0 or (rise < 12 * temperature and rng.random() < math.exp(-rise / temperature)):
            run.apply(move, change)

    def _judge(self, state: DutyList, move: DutyChange, change: Cost) -> float:
        """Return what the move that was just priced costs at this point of the cycle."""
        explorer, cover, cycle = self.explorer, self.explorer.cover, self._cycle
        rise, violations = change.soft, change.violations
        if cycle.is_priced:
            rise += self._prices.change(state, cover) - explorer.excess_weight * cover.excess
            rise -= explorer.shortage_weight * cover.shortage
            violations -= cover.shortage if explorer.layout.grid.no_shortage else 0
            if (old := state.shift_of(move)) != (new := move.shift):
                rise += 0.0 if new == NONE else cycle.surcharge(new, state.workers[new])
                rise -= 0.0 if old == NONE else cycle.surcharge(old, state.workers[old] - 1)
                violations -= 0 if cycle.free == NONE else self._excused(state, old, new)
        return rise if violations == 0 else violations * math.inf

    def _excused(self, state: DutyList, old: int, new: int) -> int:
        """Return the violations that a move makes only as the free shift is one too many."""
        workers, free = state.workers, self._cycle.free
        room = self.explorer.layout.grid.max_shifts - state.size
        before = int(workers[free] > 0 and room < 0)
        room += int(old != NONE and workers[old] == 1) - int(new != NONE and workers[new] == 0)
        is_used = workers[free] + int(new == free) - int(old == free) > 0
        return (int(is_used and room < 0) - before) * self.explorer.rules.per_shift

    def _next_day(self, run: Run[DutyList, DutyChange]) -> None:
        cycle, per_day = self._cycle, self.explorer.layout.grid.per_day
        self._day += 1
        if self._day == cycle.first_day + cycle.days:
            if cycle.is_priced:  # the night after the last day belongs to it
                slots = cycle.days * per_day + per_day // 3
                self._prices.update(run.state, cycle.first_day * per_day, slots)
            if cycle.sweep == cycle.sweeps:
                self._next_cycle(run)
            cycle.advance()
            self._day, self._prices.stiffness = cycle.first_day, cycle.stiffness
        duties = int(run.state.count[self._day])
        self._draws_left = _DRAWS_PER_DUTY * (duties + duties // 4 + 2)

    def _next_cycle(self, run: Run[DutyList, DutyChange]) -> None:
        cycle = self._cycle
        tolerance = _TOLERANCE if cycle.days > 1 else _DAY_TOLERANCE
        threshold = -tolerance * cycle.unit * math.log(1.0 - run.rng.random())
        is_mending, self._days_to_mend = self._days_to_mend > 0, max(self._days_to_mend - 1, 0)
        if run.cost.minus(self._before.cost) <= Cost(0.0, 0.0 if is_mending else threshold):
            run.save(self._before)
            is_near = run.cost.minus(run.best_cost) < Cost(0.0, self.mend_within * cycle.unit)
            if cycle.days > 1 and is_near and self._cycles >= self.plain_cycles:
                self._days_to_mend = cycle.days
        else:
            run.restore(self._before)
        if self._days_to_mend > 0:
            cycle.plan_day(self.sweeps // 2 + 1, self._days_to_mend - 1)
            return
        self._idle = 0 if run.best_cost < self._record or self._cycles == 0 else self._idle + 1
        self._record = run.best_cost
        is_idle = self._idle >= self.max_idle_cycles or run.idle >= self.max_idle_steps
        if is_idle or self._cycles >= self.max_cycles:
            run.stop()
        if self._cycles < self.plain_cycles:
            cycle.plan_plain(_FIRST_SWEEPS * 3 ** min(self._cycles, 20))
        else:
            cycle.plan_random(self.sweeps, run.state, run.rng)
        self._cycles += 1


def _guiding_weights(explorer: DutyMoves) -> tuple[float, float]:
    """Return the costs of shortage and excess that the prices range over. Both are above 0."""
    grid, shortage, excess = explorer.layout.grid, explorer.shortage_weight, explorer.excess_weight
    if grid.no_shortage or not (shortage or excess):
        shortage, excess = math.inf, excess or explorer.shift_weight / grid.per_day or 1.0
    shortage, excess = shortage or _LEAST_WEIGHT * excess, excess or _LEAST_WEIGHT * shortage
    # No slot need be worth more than a whole duty on a new shift.
    most = min(shortage, excess) * int(grid.length.max()) + explorer.shift_weight
    return min(shortage, most), min(excess, most)


def _or_never(name: str, limit: int | None) -> int:
    """Return a limit as an int, since None would need other machine code."""
    return check_limit(name, limit, least=1) or NEVER
