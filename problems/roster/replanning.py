"""The runner that re-plans everyone in turn under prices on cover."""

import math

import numpy as np

from easylocal import Cost, InputError, Run, Runner, check_count, stored
from problems.roster.cycle import Cycle
from problems.roster.moves import BlockSwap, ReplansAndSwaps
from problems.roster.prices import CoverPrices
from problems.roster.replanner import Replan
from problems.roster.state import Roster
from problems.roster.window import draw_stretches

__all__ = ["PricedReplanning"]

_Run = Run[Roster, Replan | BlockSwap]

_SWAPS_FROM = 0.5  # the share of a cycle after which the cover is settled enough to polish requests


@stored(
    "roster.PricedReplanning",
    *("_cover_prices", "_total_prices", "_cycle", "_windows_left", "_record", "_idle"),
)
class PricedReplanning(Runner[Roster, Replan | BlockSwap]):
    """Each step re-plans two stretches of one person, each of `stretch` days, with `labels`.

    A sweep does that about once for every person and day, and then updates the `CoverPrices`.
    Over a cycle of up to `sweeps`, their stiffness rises until they are the true cost. In its
    second half, each step also tries so many `swaps`.

    Cycles are fitted to the budget, so that the last one ends with it. With `max_idle_cycles` they
    only grow instead, and the run ends after so many without a new best state.
    """

    explorer: ReplansAndSwaps

    def __init__(
        self,
        explorer: ReplansAndSwaps,
        *,
        sweeps: int = 30_000,
        stretch: int = 21,
        labels: int = 150,
        swaps: int = 30,
        max_idle_cycles: int | None = None,
        max_evaluations: int | None = None,
        name: str | None = None,
    ) -> None:
        if not isinstance(explorer, ReplansAndSwaps):
            raise InputError(f"PricedReplanning is given {explorer!r}. Use ReplansAndSwaps.")
        super().__init__(explorer, max_evaluations=max_evaluations, name=name)
        self.sweeps = check_count("sweeps", sweeps, least=1)
        self.stretch = check_count("stretch", stretch, least=1)
        self.labels = check_count("labels", labels, least=1)
        self.swaps = check_count("swaps", swaps)
        self.max_idle_cycles = math.inf
        if max_idle_cycles not in (None, math.inf):
            self.max_idle_cycles = float(check_count("max_idle_cycles", max_idle_cycles, least=1))

    def setup(self, run: _Run) -> None:
        tables = self.explorer.replans.tables
        self._cover_prices = CoverPrices(tables)
        self._total_prices = np.zeros(len(run.state.totals))
        self._cycle = Cycle(tables, self.sweeps, fills_budget=self.max_idle_cycles == math.inf)
        self._windows_left = self._idle = 0
        self._record = run.best_cost

    def step(self, run: _Run) -> None:
        replanner, cycle, state = self.explorer.replans.replanner, self._cycle, run.state
        window, tables = replanner.window, replanner.window.tables
        if self._windows_left == 0:
            self._next_sweep(run)
        self._windows_left -= 1
        person = self._windows_left % tables.people
        window.open(state.rows, person, draw_stretches(tables, self.stretch, run.rng))
        window.vary_entry(run.rng)
        self._cover_prices.fill(window, state, cycle.stiffness, cycle.temperature, run.rng)
        move = replanner.best(state, self._total_prices, 1, self.labels)
        run.apply(move, run.price(move))
        for _ in range(self.swaps if cycle.done > _SWAPS_FROM else 0):
            swap = self.explorer.swaps.random_move(state, run.rng)
            if swap is None or run.stopped:
                break
            limit = Cost(0.0, -cycle.temperature * math.log(1.0 - run.rng.random()))
            change = run.price(swap, limit)
            if change <= limit:
                run.apply(swap, change)

    def _next_sweep(self, run: _Run) -> None:
        tables, cycle = self.explorer.replans.tables, self._cycle
        if cycle.done >= 1:
            self._idle = 0 if run.improves(run.best_cost.minus(self._record)) else self._idle + 1
            self._record = run.best_cost
            if self._idle >= self.max_idle_cycles:
                run.stop()
            cycle.restart()
        cycle.advance(run.seconds_left, run.evaluations_left)
        self._cover_prices.update(tables, run.state, cycle.stiffness)
        self._windows_left = tables.people * max(round(tables.days / (2 * self.stretch)), 1)
