"""A quick estimate of what a change to the set of shifts costs, by least squares."""

import numpy as np
from numpy.typing import NDArray

from problems.msd.flow.grid import NONE, Grid, days_of_weeks
from problems.msd.search.shift_set.change import SetChange
from problems.msd.search.state import Staffing

__all__ = ["MOST_SHIFTS", "Estimate"]

Floats = NDArray[np.float64]

MOST_SHIFTS = 128  # beyond this, fitting takes longer than the estimates save
_MOST_DAYS = 56
_LEAST_ERROR = 0.5  # workers. Even a slot that is covered exactly has a finite weight
_STIFFNESS = 0.17  # of the staff of a shift with few workers
_RIDGE = 1e-4  # keeps the fit defined where some shifts add up to another


class Estimate:
    """Prices a move as if the deviation were squared, and staff could be any real number.

    The best staffing is then a linear regression of each day's demand on the shifts in use. After
    one `fit`, the effect of adding and dropping columns has a closed form. docs/msd-method.md
    gives it. A unit of the flow's deviation costs `unit`. There is room for `most_shifts`.

    All days are laid over one circle of slots, which starts at the quietest time of day. A table
    of sums has a row for each slot boundary, so the sum over a shift is a difference of two rows.
    """

    def __init__(self, grid: Grid, unit: float, most_shifts: int) -> None:
        self.grid = grid
        slots, most = grid.per_day, min(most_shifts, grid.max_shifts)
        self.origin = int(grid.demand.reshape(-1, slots).sum(axis=0).argmin())
        self.first = (grid.start - self.origin) % slots
        self.days = _sample_days(grid.days)
        excess, shortage = unit * grid.excess_price, unit * grid.shortage_price
        self.slot_cost = 2 * excess * shortage / (excess + shortage) if unit else 0.0
        self.fitted_to = 0  # the stamp of the state

        days = len(self.days)
        self.error = np.zeros(slots)
        self.weight = np.zeros(slots)
        self.weight_sums = np.zeros((slots + 1, 1))
        self.staff = np.zeros((most, days))
        self.penalty = np.zeros(most)  # on a change in a shift's staff
        self.inverse = np.zeros((most, most))  # of the overlaps of the shifts in use
        self.overlap_sums = np.zeros((slots + 1, most))  # with each shift in use
        self.relief_sums = np.zeros((slots + 1, most))  # the workers it loses to a new one
        self.residual_sums = np.zeros((slots + 1, days))
        self.correction = np.zeros((most, days))
        self.line = np.zeros(most)
        self.work = np.zeros((most, max(most, days)))

    def applies(self, state: Staffing, move: SetChange) -> bool:
        """Tell whether a move adds or drops shifts, in a state with few enough for an estimate."""
        has_room = 0 < state.size <= len(self.penalty) and self.slot_cost > 0
        return has_room and (move.add != NONE or move.drop != NONE)

    def change(self, state: Staffing, move: SetChange) -> float:
        """Return about how much a move that adds or drops shifts raises the deviation's cost."""
        if self.fitted_to != state.stamp:
            self._fit(state)
        one = state.place[move.drop] if move.drop != NONE else NONE
        two = state.place[move.also_drop] if move.also_drop != NONE else NONE
        h11, h12, h22 = self._drop_costs(one, two)
        one, two = max(one, 0), max(two, 0)
        keep1 = self.penalty[one] if h11 > 0 else 0.0
        keep2 = self.penalty[two] if h22 > 0 else 0.0

        # The new shifts a and b: how they relieve the dropped ones, and what is left of them
        # once the shifts that stay have imitated them as well as they can.
        a, b = move.add, move.also_add
        a1, a2 = self._over(self.relief_sums, a, one), self._over(self.relief_sums, a, two)
        b1, b2 = self._over(self.relief_sums, b, one), self._over(self.relief_sums, b, two)
        ha1, ha2 = h11 * a1 + h12 * a2, h12 * a1 + h22 * a2
        aa = self._novelty(state, a, a) + a1 * ha1 + a2 * ha2
        ab = self._novelty(state, a, b) + b1 * ha1 + b2 * ha2
        bb = self._novelty(state, b, b) + b1 * (h11 * b1 + h12 * b2) + b2 * (h12 * b1 + h22 * b2)
        ridge = _RIDGE * self.slot_cost
        aa, bb = max(aa, 0.0) + ridge, max(bb, 0.0) + ridge
        per_a, per_b, per_both = 1 / aa, 1 / bb, 1 / max(aa * bb - ab * ab, ridge * ridge)

        total, sums = 0.0, self.residual_sums
        a_first, a_end, a_lap = self._rows(a)
        b_first, b_end, b_lap = self._rows(b)
        for day in range(len(self.days)):
            x1, x2 = self.staff[one, day], self.staff[two, day]
            y1, y2 = h11 * x1 + h12 * x2, h12 * x1 + h22 * x2
            total += x1 * (y1 - keep1 * x1) + x2 * (y2 - keep2 * x2)
            ra = sums[a_end, day] - sums[a_first, day] + sums[a_lap, day] + a1 * y1 + a2 * y2
            rb = sums[b_end, day] - sums[b_first, day] + sums[b_lap, day] + b1 * y1 + b2 * y2
            on_a, on_b = bb * ra - ab * rb, aa * rb - ab * ra
            both = (on_a * ra + on_b * rb) * per_both
            ra, rb = max(ra, 0.0), max(rb, 0.0)  # a new shift's staff is never negative
            total -= both if min(on_a, on_b) > 0 else max(ra * ra * per_a, rb * rb * per_b)
        return float(total * self.grid.days / len(self.days))

    def _drop_costs(self, one: int, two: int) -> tuple[float, float, float]:
        """Invert the part of `inverse` that belongs to two places, either of which may be NONE."""
        if one == NONE or two == NONE:
            first = 0.0 if one == NONE else 1 / self.inverse[one, one]
            return first, 0.0, 0.0 if two == NONE else 1 / self.inverse[two, two]
        first, mixed = self.inverse[one, one], self.inverse[one, two]
        second = self.inverse[two, two]
        scale = 1 / max(first * second - mixed * mixed, 1e-9 * first * second)
        return second * scale, -mixed * scale, first * scale

    def _novelty(self, state: Staffing, a: int, b: int) -> float:
        """Return the overlap of two new shifts, less the part that the shifts in use explain."""
        if a == NONE or b == NONE:
            return 0.0
        slots, total = self.grid.per_day, 0.0
        for lap in range(-1, 2):
            first = max(self.first[a], self.first[b] + lap * slots)
            end = self.first[b] + lap * slots + self.grid.length[b]
            end = min(end, self.first[a] + self.grid.length[a])
            if first < end:
                total += self._weight_before(end) - self._weight_before(first)
        relief, overlap = self.relief_sums, self.overlap_sums
        a_first, a_end, a_lap = self._rows(a)
        b_first, b_end, b_lap = self._rows(b)
        for place in range(state.size):
            total -= (relief[a_end, place] - relief[a_first, place] + relief[a_lap, place]) * (
                overlap[b_end, place] - overlap[b_first, place] + overlap[b_lap, place]
            )
        return float(total)

    def _weight_before(self, boundary: int) -> float:
        slots, sums = self.grid.per_day, self.weight_sums
        later = boundary > slots
        return float(sums[boundary - later * slots, 0] + sums[later * slots, 0])

    def _rows(self, shift: int) -> tuple[int, int, int]:
        """Return a shift's rows: the first is subtracted, and the last adds a lap if it wraps."""
        if shift == NONE:
            return 0, 0, 0
        first, slots = int(self.first[shift]), self.grid.per_day
        end = first + int(self.grid.length[shift])
        return (first, end, 0) if end <= slots else (first, end - slots, slots)

    def _over(self, sums: Floats, shift: int, column: int) -> float:
        first, end, lap = self._rows(shift)
        return float(sums[end, column] - sums[first, column] + sums[lap, column])

    def _fit(self, state: Staffing) -> None:
        size, days = state.size, len(self.days)
        self._weigh_slots(state)
        for place in range(size):
            self._read_staff(state, place)
            for other in range(size):
                self.work[place, other] = 1.0 if other == place else 0.0
        self._spread(state, self.work, size, self.overlap_sums)
        self._gather(state, self.overlap_sums, size, self.inverse)
        for place in range(size):
            self.inverse[place, place] += self.penalty[place]
        _invert(self.inverse, size, self.line)
        self._spread(state, self.inverse, size, self.relief_sums)

        # Of the gap, only what the shifts in use cannot make up is a gain for a new one.
        self._sum_gaps(state, 0.0)
        self._gather(state, self.residual_sums, days, self.work)
        for place in range(size):
            for day in range(days):
                self.correction[place, day] = 0.0
            for other in range(size):
                factor = self.inverse[place, other]
                for day in range(days):
                    self.correction[place, day] += factor * self.work[other, day]
        self._spread(state, self.correction, days, self.residual_sums)
        self._sum_gaps(state, -1.0)
        self.fitted_to = state.stamp

    def _gap(self, state: Staffing, day: int, slot: int) -> int:
        slot += self.days[day] * self.grid.per_day + self.origin
        return int(state.gap[slot if slot < self.grid.slots else slot - self.grid.slots])

    def _weigh_slots(self, state: Staffing) -> None:
        """Weigh a slot so that near its usual error, the square costs what the deviation does."""
        slots, days = self.grid.per_day, len(self.days)
        for slot in range(slots):
            total = 0
            for day in range(days):
                total += abs(self._gap(state, day, slot))
            self.error[slot] = total / days
        reach, near = slots // 24, 0.0
        for slot in range(-reach - 1, reach):
            near += self.error[slot % slots]
        for slot in range(slots):
            near += self.error[(slot + reach) % slots] - self.error[(slot - reach - 1) % slots]
            self.weight[slot] = self.slot_cost / (2 * (near / (2 * reach + 1) + _LEAST_ERROR))
            self.weight_sums[slot + 1, 0] = self.weight_sums[slot, 0] + self.weight[slot]

    def _read_staff(self, state: Staffing, place: int) -> None:
        """Copy a shift's staff. A small one has little room to fall, so a change in it is dear."""
        grid, shift, penalty = self.grid, state.active[place], 0.0
        later = int(grid.start[shift] < self.origin)
        for day in range(len(self.days)):
            workers = state.on_duty(shift, (self.days[day] + later) % grid.days)
            self.staff[place, day] = workers
            penalty += 1 / ((workers + 1.0) * (workers + 1.0))
        self.penalty[place] = self.slot_cost * (_STIFFNESS * penalty / len(self.days) + _RIDGE)

    def _sum_gaps(self, state: Staffing, factor: float) -> None:
        """Set `residual_sums` to the weighted sums of the shortage, plus `factor` times itself."""
        for day in range(len(self.days)):
            total = 0.0
            for slot in range(self.grid.per_day):
                total -= self.weight[slot] * self._gap(state, day, slot)
                self.residual_sums[slot + 1, day] *= factor
                self.residual_sums[slot + 1, day] += total

    def _spread(self, state: Staffing, staff: Floats, columns: int, sums: Floats) -> None:
        """Set `sums` to the weighted sums of the cover that each column of `staff` gives."""
        slots = self.grid.per_day
        for slot in range(slots + 1):
            for column in range(columns):
                sums[slot, column] = 0.0
        for place in range(state.size):  # row k + 1 gets the step in the cover at slot k
            first, end, lap = self._rows(state.active[place])
            for column in range(columns):
                sums[first + 1, column] += staff[place, column]
                if end < slots:
                    sums[end + 1, column] -= staff[place, column]
                if lap:
                    sums[1, column] += staff[place, column]
        for slot in range(1, slots):
            for column in range(columns):
                sums[slot + 1, column] += sums[slot, column]
        for slot in range(slots):
            weight = self.weight[slot]
            for column in range(columns):
                sums[slot + 1, column] = sums[slot, column] + weight * sums[slot + 1, column]

    def _gather(self, state: Staffing, sums: Floats, columns: int, totals: Floats) -> None:
        """Set `totals` to the sum of each column over each shift in use."""
        for place in range(state.size):
            first, end, lap = self._rows(state.active[place])
            for column in range(columns):
                totals[place, column] = sums[end, column] - sums[first, column] + sums[lap, column]


def _invert(matrix: Floats, size: int, line: Floats) -> None:
    """Invert a symmetric positive definite matrix in place, by sweeping its lower half."""
    for pivot in range(size):
        scale = 1 / matrix[pivot, pivot]
        for other in range(size):
            line[other] = matrix[max(other, pivot), min(other, pivot)]
        for row in range(size):
            factor, cells = line[row] * scale, matrix[row]
            for column in range(row + 1):
                cells[column] -= factor * line[column]
        for other in range(size):
            matrix[max(other, pivot), min(other, pivot)] = line[other] * scale
        matrix[pivot, pivot] = -scale
    for row in range(size):
        for column in range(row + 1):
            matrix[row, column] = matrix[column, row] = -matrix[row, column]


def _sample_days(days: int) -> NDArray[np.int64]:
    """Return all days, or whole weeks from all over a long horizon."""
    if days <= _MOST_DAYS:
        return np.arange(days)
    weeks = np.linspace(0, days // 7 - 1, _MOST_DAYS // 7).round().astype(np.int64)
    return days_of_weeks(weeks)
