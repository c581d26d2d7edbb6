"""The moves of shift-set search: all of them, and a random one that is likely to pay."""

import math
from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from problems.msd.flow.grid import NONE, Grid
from problems.msd.search.shift_set.move import SetChange
from problems.msd.search.shift_set.outlook import first_worker_gain
from problems.msd.search.state import Staffing

__all__ = ["Proposals"]

ADD, DROP, REPLACE, RESIZE, SLIDE, REANCHOR, ALIGN, HAND_OVER, CROSS, CUT, PIN = range(11)
_WEIGHTS = (10, 22, 2, 20, 4, 8, 8, 6, 14, 4, 2)  # in that order; tuned on generated instances

_TRIES, _TRIES_PER_KIND = 200, 5
_FARTHEST = 4  # steps that a handover moves


class Proposals:
    """Draws moves. Most put a shift in the place of one that it resembles."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.required = np.flatnonzero(grid.required)
        self.bounds = np.array([*accumulate(_WEIGHTS)])
        clocks = np.arange(grid.per_day + 1)
        self.by_end = np.argsort(grid.end, kind="stable")
        self.first_with_start = np.searchsorted(grid.start, clocks)
        self.first_with_end = np.searchsorted(grid.end[self.by_end], clocks)
        starts, lengths = grid.start - grid.start[0], grid.length - grid.length[0]
        self.step = max(int(np.gcd.reduce([*starts, *lengths])), 1)  # of a coarser grid, in slots
        self.tour = 5
        self.dtour = 4
        self.ctour = 4
        self.anch = 0.25

    def every(self, state: Staffing) -> Iterator[SetChange]:
        """Yield each move once."""
        grid = self.grid
        for slot in range(grid.slots):
            if self._can_cut(state, slot):
                yield SetChange(NONE, NONE, NONE, NONE, slot, NONE)
        for shift in self.required:
            for day in range(grid.days):
                if self._can_pin(state, shift, day):
                    yield SetChange(NONE, NONE, NONE, NONE, NONE, grid.arc(shift, day))
        for place in range(-1, state.size):
            drop = state.active[place] if place >= 0 else NONE
            for add in range(NONE, grid.shifts):
                if self._is_legal(state, _swap(add, drop)):
                    yield _swap(add, drop)
        for drop in state.active[: state.size]:
            for other in state.active[: state.size]:
                crossed = self._cross(drop, other)
                if self._is_legal(state, crossed):
                    yield crossed
                for steps in range(-_FARTHEST, _FARTHEST + 1):
                    handed = self._hand_over(drop, other, steps * self.step)
                    if self._is_legal(state, handed):
                        yield handed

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
                    if self._can_cut(state, slot):
                        return SetChange(NONE, NONE, NONE, NONE, slot, NONE)
                elif kind == PIN and len(self.required) > 0:
                    shift, day = (
                        self.required[_below(rng, len(self.required))],
                        _below(rng, grid.days),
                    )
                    if self._can_pin(state, shift, day):
                        return SetChange(NONE, NONE, NONE, NONE, NONE, grid.arc(shift, day))
                elif kind == PIN or (kind == ADD and state.size >= grid.max_shifts):
                    break
                elif kind == ADD or state.size > 0:
                    move = self._change(state, rng, kind)
                    if self._is_legal(state, move):
                        return move
        return None

    def _change(self, state: Staffing, rng: np.random.Generator, kind: int) -> SetChange:
        """Return a move of this kind, which need not be legal."""
        grid = self.grid
        if kind in (ADD, DROP, REPLACE):
            add = self._promising(state, rng, NONE) if kind != DROP else NONE
            drop = self._light(state, rng) if kind != ADD else NONE
            return _swap(add, drop) if add != NONE or kind == DROP else _swap(NONE, NONE)
        drop, other = _any(state, rng), _any(state, rng)
        start, end = grid.start[drop], grid.end[drop]
        steps = 1 + int(-math.log(1.0 - rng.random()))
        later = self.step * min(steps, _FARTHEST) * (2 * _below(rng, 2) - 1)
        keeps_start = _below(rng, 2) == 0
        if kind == CROSS:
            return self._cross(min(drop, other), max(drop, other))
        if kind == HAND_OVER:
            for i in range(state.size):
                partner = state.active[(state.place[other] + i) % state.size]
                move = self._hand_over(drop, partner, later)
                if move.add != NONE:
                    return move
            return _swap(NONE, NONE)
        if kind == REANCHOR:
            add = self._promising(state, rng, drop)
        elif kind == SLIDE:
            add = self._between(start + later, end + later)
        else:
            point = (end if keeps_start else start) + later
            if kind == ALIGN:
                point = _any_time(grid, state, rng)
            add = self._between(start, point) if keeps_start else self._between(point, end)
        return _swap(add, drop if add != NONE else NONE)

    def _promising(self, state: Staffing, rng: np.random.Generator, near: int) -> int:
        """Return the best of a few new shifts by reduced cost, or NONE.

        They share their start or end with `near`. If that is NONE, some meet a shift in use.
        """
        grid, best, most = self.grid, NONE, -1
        day = _below(rng, grid.days)
        for _ in range(self.tour):
            starting = _below(rng, 2) == 0
            if near != NONE:
                shift = self._sharing(
                    rng, grid.start[near] if starting else grid.end[near], starting
                )
            elif state.size > 0 and rng.random() < self.anch:
                shift = self._sharing(rng, _any_time(grid, state, rng), starting)
            else:
                shift = _below(rng, grid.shifts)
            if shift != NONE and state.workers[shift] == 0:
                gain = first_worker_gain(grid, state, shift, day)
                if gain > most:
                    best, most = shift, gain
        return best

    def _light(self, state: Staffing, rng: np.random.Generator) -> int:
        """Return the one with the fewest workers among a few shifts in use."""
        best = _any(state, rng)
        for _ in range(self.dtour - 1):
            shift = _any(state, rng)
            if state.workers[shift] < state.workers[best]:
                best = shift
        return best

    def _quiet_slot(self, state: Staffing, rng: np.random.Generator) -> int:
        """Return the one with the least demand among a few slots: a cut there holds few workers."""
        grid = self.grid
        best = _below(rng, grid.slots)
        for _ in range(self.ctour - 1):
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

    def _between(self, start: int, end: int) -> int:
        return self.grid.shift_at(start, (end - start - 1) % self.grid.per_day + 1)

    def _cross(self, first: int, second: int) -> SetChange:
        """Let two shifts trade their ends."""
        start, end = self.grid.start, self.grid.end
        if first >= second:
            return _swap(NONE, NONE)
        add, also = (
            self._between(start[first], end[second]),
            self._between(start[second], end[first]),
        )
        return _double_swap(add, first, also, second)

    def _hand_over(self, first: int, second: int, later: int) -> SetChange:
        """Move the time at which two shifts meet, both start or both end."""
        start, end = self.grid.start, self.grid.end
        starts, also_starts = False, True  # which of their two times moves
        if end[first] != start[second]:
            starts = also_starts = start[first] == start[second]
            if first >= second or not (starts or end[first] == end[second]):
                return _swap(NONE, NONE)
        add = self._moved(first, later, starts)
        return _double_swap(add, first, self._moved(second, later, also_starts), second)

    def _moved(self, shift: int, later: int, at_start: bool) -> int:
        start, length = self.grid.start[shift], self.grid.length[shift]
        if at_start:
            return self.grid.shift_at(start + later, length - later)
        return self.grid.shift_at(start, length + later)

    def _is_legal(self, state: Staffing, move: SetChange) -> bool:
        if move.drop == NONE and (move.add == NONE or state.size >= self.grid.max_shifts):
            return False
        for add, drop in ((move.add, move.drop), (move.also_add, move.also_drop)):
            if (add != NONE and state.workers[add] > 0) or (
                drop != NONE and self.grid.required[drop]
            ):
                return False
        return True

    def _can_cut(self, state: Staffing, slot: int) -> bool:
        """The first cut of a non-cyclic horizon is its start, and stays."""
        movable = self.grid.cyclic or state.stretch(self.grid, slot) > 0
        return movable and not state.flow.is_cut(slot)

    def _can_pin(self, state: Staffing, shift: int, day: int) -> bool:
        grid = self.grid
        return bool(grid.allowed[shift, day] and state.flow.pinned[shift] != grid.arc(shift, day))


def _swap(add: int, drop: int) -> SetChange:
    return SetChange(add, drop, NONE, NONE, NONE, NONE)


def _double_swap(add: int, drop: int, also_add: int, also_drop: int) -> SetChange:
    if add == NONE or also_add == NONE or add == also_add or drop == also_drop:
        return _swap(NONE, NONE)
    return SetChange(add, drop, also_add, also_drop, NONE, NONE)


def _below(rng: np.random.Generator, count: int) -> int:
    return int(rng.integers(0, count))


def _any(state: Staffing, rng: np.random.Generator) -> int:
    return int(state.active[_below(rng, state.size)])


def _any_time(grid: Grid, state: Staffing, rng: np.random.Generator) -> int:
    """Return a slot of the day in which some shift in use starts or ends."""
    shift = _any(state, rng)
    return int(grid.start[shift] if _below(rng, 2) == 0 else grid.end[shift])
