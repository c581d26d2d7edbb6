"""Drawing a random move that is likely to pay."""

import math

import numpy as np

from problems.msd.flow.grid import NONE, Grid
from problems.msd.search.shift_set.change import SetChange
from problems.msd.search.shift_set.moves import FARTHEST, Moves, swap
from problems.msd.search.shift_set.reduced_costs import first_worker_gain
from problems.msd.search.state import Staffing

__all__ = ["Proposals"]

ADD, DROP, REPLACE, RESIZE, SLIDE, REANCHOR, ALIGN, HAND_OVER, CROSS, CUT, PIN = range(11)
# In that order. The first were tuned on generated instances, the quick ones also on real curves.
_WEIGHTS = (10, 22, 2, 20, 4, 8, 8, 6, 14, 4, 2)
_QUICK_WEIGHTS = (60, 80, 60, 140, 40, 160, 200, 60, 180, 1, 2)

_TRIES, _TRIES_PER_KIND = 200, 5
_ADD_DRAWS, _DROP_DRAWS, _CUT_DRAWS = 5, 4, 3  # of which the most promising is taken
_MEETING_SHARE = 0.25  # of new shifts that start or end together with one in use


class Proposals:
    """Draws moves of the kinds that docs/msd-method.md lists.

    Those that are `quick` suit a screen, which rules a bad move out sooner than a better is drawn.
    """

    def __init__(self, grid: Grid, *, quick: bool = False) -> None:
        self.grid = grid
        self.moves = Moves(grid)
        self.required = np.flatnonzero(grid.required)
        self.bounds = np.cumsum(_QUICK_WEIGHTS if quick else _WEIGHTS)
        self.add_draws = 1 if quick else _ADD_DRAWS
        clocks = np.arange(grid.per_day + 1)
        self.by_end = np.argsort(grid.end, kind="stable")
        self.first_with_start = np.searchsorted(grid.start, clocks)
        self.first_with_end = np.searchsorted(grid.end[self.by_end], clocks)

    def draw(self, state: Staffing, rng: np.random.Generator) -> SetChange | None:
        """Return a random move, or None if there is none."""
        grid = self.grid
        for _ in range(_TRIES):
            kind, ticket = 0, _below(rng, self.bounds[-1])
            while self.bounds[kind] <= ticket:
                kind += 1
            for _ in range(_TRIES_PER_KIND):
                if kind == CUT:
                    slot = self._quiet_slot(state, rng)
                    if self.moves.can_cut(state, slot):
                        return SetChange(NONE, NONE, NONE, NONE, slot, NONE)
                elif kind == PIN and len(self.required) > 0:
                    shift = self.required[_below(rng, len(self.required))]
                    day = _below(rng, grid.days)
                    if self.moves.can_pin(state, shift, day):
                        return SetChange(NONE, NONE, NONE, NONE, NONE, grid.pin_number(shift, day))
                elif kind == PIN or (kind == ADD and state.size >= grid.max_shifts):
                    break
                elif kind == ADD or state.size > 0:
                    move = self._change(state, rng, kind)
                    if self.moves.is_legal(state, move):
                        return move
        return None

    def as_in_version_1(self) -> dict[str, object]:
        """Return the attributes that were different when files of format 1 hashed them."""
        return {"add_draws": None}

    def _change(self, state: Staffing, rng: np.random.Generator, kind: int) -> SetChange:
        """Return a move of this kind, which need not be legal."""
        grid = self.grid
        if kind in (ADD, DROP, REPLACE):
            add = self._promising(state, rng, NONE) if kind != DROP else NONE
            drop = self._light(state, rng) if kind != ADD else NONE
            return swap(add, drop) if add != NONE or kind == DROP else swap(NONE, NONE)
        drop, other = _any(state, rng), _any(state, rng)
        start, end = grid.start[drop], grid.end[drop]
        steps = 1 + int(-math.log(1.0 - rng.random()))
        later = self.moves.step * min(steps, FARTHEST) * (2 * _below(rng, 2) - 1)
        keeps_start = _below(rng, 2) == 0
        if kind == CROSS:
            return self.moves.cross(min(drop, other), max(drop, other))
        if kind == HAND_OVER:
            for i in range(state.size):
                partner = state.active[(state.place[other] + i) % state.size]
                move = self.moves.hand_over(drop, partner, later)
                if move.add != NONE:
                    return move
            return swap(NONE, NONE)
        if kind == REANCHOR:
            add = self._promising(state, rng, drop)
        elif kind == SLIDE:
            add = self.moves.between(start + later, end + later)
        else:
            point = (end if keeps_start else start) + later
            if kind == ALIGN:
                point = _any_time(grid, state, rng)
            add = self.moves.between(start if keeps_start else point, point if keeps_start else end)
        return swap(add, drop if add != NONE else NONE)

    def _promising(self, state: Staffing, rng: np.random.Generator, near: int) -> int:
        """Return the best of a few new shifts by reduced cost, or NONE.

        They share their start or end with `near`. If that is NONE, some meet a shift in use.
        """
        grid, best, most = self.grid, NONE, -1
        day = _below(rng, grid.days)
        for _ in range(self.add_draws):
            starting = _below(rng, 2) == 0
            if near != NONE:
                shift = self._sharing(
                    rng, grid.start[near] if starting else grid.end[near], starting
                )
            elif state.size > 0 and rng.random() < _MEETING_SHARE:
                shift = self._sharing(rng, _any_time(grid, state, rng), starting)
            else:
                shift = _below(rng, grid.shifts)
            if shift != NONE and state.workers[shift] == 0:
                gain = first_worker_gain(grid, state, shift, day) if self.add_draws > 1 else 0
                if gain > most:
                    best, most = shift, gain
        return best

    def _light(self, state: Staffing, rng: np.random.Generator) -> int:
        """Return the one with the fewest workers among a few shifts in use."""
        best = _any(state, rng)
        for _ in range(_DROP_DRAWS - 1):
            shift = _any(state, rng)
            if state.workers[shift] < state.workers[best]:
                best = shift
        return best

    def _quiet_slot(self, state: Staffing, rng: np.random.Generator) -> int:
        """Return the one with the least demand among a few slots: a cut there holds few workers."""
        grid = self.grid
        best = _below(rng, grid.slots)
        for _ in range(_CUT_DRAWS - 1):
            slot = _below(rng, grid.slots)
            if grid.demand[slot] < grid.demand[best]:
                best = slot
        return best

    def _sharing(self, rng: np.random.Generator, clock: int, starting: bool) -> int:
        """Return a random shift that starts, or else ends, in this slot of the day, or NONE."""
        firsts = self.first_with_start if starting else self.first_with_end
        count = firsts[clock + 1] - firsts[clock]
        if count == 0:
            return NONE
        place = firsts[clock] + _below(rng, count)
        return int(place if starting else self.by_end[place])


def _below(rng: np.random.Generator, count: int) -> int:
    return int(rng.integers(0, count))


def _any(state: Staffing, rng: np.random.Generator) -> int:
    return int(state.active[_below(rng, state.size)])


def _any_time(grid: Grid, state: Staffing, rng: np.random.Generator) -> int:
    """Return a slot of the day in which some shift in use starts or ends."""
    shift = _any(state, rng)
    return int(grid.start[shift] if _below(rng, 2) == 0 else grid.end[shift])
