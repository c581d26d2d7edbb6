"""Shift design as a mixed-integer program on the flow network, for any solver to load."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import block_array, csc_array, eye_array, vstack

from problems.msd.exact.breaks import BreakColumns
from problems.msd.exact.linear import LinearProgram
from problems.msd.exact.scale import CostScale
from problems.msd.model.duty_groups import DutyGroup, groups_of, plan_of
from problems.msd.model.instance import Instance
from problems.msd.model.objective import coverage
from problems.msd.model.plan import Plan

__all__ = ["FlowModel"]


class FlowModel:
    """Minimize `cost @ x` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    The columns are the staff of each arc (a shift on a day), those of `BreakColumns`, a binary for
    each shift, and each slot's shortage and excess. The first `staffing_rows` have no binary.
    A slot's row says that staff - breaks + shortage - excess is the demand.
    Subtracting each such row from the next leaves two entries in a column, as in a network; only
    the row of the slot `cut` stays whole. `limits[candidate, day]` caps the staff of an arc.
    """

    def __init__(self, instance: Instance, limits: NDArray[np.int64]) -> None:
        self.instance, self.scale = instance, CostScale(instance)
        shifts, rules, slots = instance.candidates, instance.rules, len(instance.demand)
        self._candidate, self._day = np.nonzero(limits)
        self.shifts, self._shift_of_arc = np.unique(self._candidate, return_inverse=True)
        arcs, count = len(self._day), len(self.shifts)
        self._most = limits[self._candidate, self._day]
        required = shifts.required[self.shifts]

        first = self._day * instance.slots_per_day + shifts.start[self._candidate]
        end = first + shifts.length[self._candidate]
        self.cut = int(self._present(first, end, 1).argmin()) if instance.cyclic else 0
        staff = self._differences(first, end)
        slack = self._differences(np.arange(slots), np.arange(slots) + 1)
        owner = csc_array((np.ones(arcs), (np.arange(arcs), self._shift_of_arc)), (arcs, count))
        self._breaks = breaks = BreakColumns(instance, self._candidate, self._day)
        caps, most = self._caps()
        self.matrix = block_array(
            [
                [staff, -self._differences(breaks.first, breaks.end), None, slack, -slack],
                [breaks.of_staff, breaks.of_breaks, None, None, None],
                [caps, None, None, None, None],
                [eye_array(arcs), None, -owner * self._most[:, None], None, None],  # needs a shift
                [owner.T[required], None, None, None, None],  # a required shift needs staff
                [None, None, csc_array(np.ones((1, count))), None, None],  # the number of shifts
            ],
            format="csr",
        )
        change = slack @ instance.demand
        bounds = [
            (change, change),
            (breaks.row_lower, np.zeros_like(breaks.row_lower)),
            (np.full(len(most), -np.inf), most),
            (np.full(arcs, -np.inf), np.zeros(arcs)),
            (np.ones(required.sum()), np.full(required.sum(), np.inf)),
            (-np.inf, rules.max_shifts or np.inf),
        ]
        self.row_lower, self.row_upper = (_join(*side) for side in zip(*bounds, strict=True))
        self.staffing_rows = slots + len(breaks.row_lower) + len(most)

        scale, workers = self.scale, arcs + len(breaks.arc)
        self.cost = np.repeat(
            [0, scale.shift, scale.shortage, scale.excess], [workers, count, slots, slots]
        )
        self.lower = _join(np.zeros(workers), required, np.zeros(2 * slots))
        self.upper = _join(
            self._most,
            self._most[breaks.arc],
            np.ones(count),
            instance.demand * (not rules.no_shortage),
            np.maximum(self._present(first, end, self._most) - instance.demand, 0),
        )

        self.binaries = np.arange(workers, workers + count)
        # Once these arcs are whole too, the rest is a plain network, whose optimum is whole.
        spans_cut = ((self.cut - first) % slots < end - first) & instance.cyclic
        self.side_arcs = np.flatnonzero(spans_cut | required[self._shift_of_arc])
        if rules.has_breaks_or_caps:
            self.side_arcs = np.arange(workers)

    @property
    def program(self) -> LinearProgram:
        return LinearProgram(
            self.cost, self.lower, self.upper, self.matrix, self.row_lower, self.row_upper
        )

    def values(self, plan: Plan) -> NDArray[np.float64]:
        """Return the columns of a legal plan, less the workers above the limits."""
        instance, groups = self.instance, list(self._within_limits(plan))
        staff = np.zeros(len(self._day))
        for arc, group in groups:
            staff[arc] += group.workers
        gap = (
            coverage(instance, plan_of(instance, (group for _, group in groups))) - instance.demand
        )
        used = np.bincount(self._shift_of_arc, staff, len(self.shifts)) > 0
        breaks = self._breaks.values(groups)
        return _join(staff, breaks, used, np.maximum(-gap, 0), np.maximum(gap, 0))

    def staff(self, values: ArrayLike) -> NDArray[np.float64]:
        """Return the staff in the columns `values`, by candidate and day."""
        table = np.zeros(self.instance.candidates.allowed.shape)
        table[self._candidate, self._day] = np.asarray(values)[: len(self._day)]
        return table

    def plan(self, values: ArrayLike) -> Plan:
        """Return the plan in the columns `values`, with its staff rounded."""
        whole, arcs = np.rint(values).astype(np.int64), len(self._day)
        return plan_of(self.instance, self._breaks.groups(whole[:arcs], whole[arcs:]))

    def _within_limits(self, plan: Plan) -> Iterator[tuple[int, DutyGroup]]:
        """Yield the workers of a plan for whom there is room, each with their arc."""
        arc_of = np.full(self.instance.candidates.allowed.shape, -1)
        arc_of[self._candidate, self._day] = np.arange(len(self._day))
        room = np.append(self._most, 0)
        for group in groups_of(self.instance, plan):
            arc = int(arc_of[group.candidate, group.day])
            if workers := min(group.workers, int(room[arc])):
                room[arc] -= workers
                yield arc, group._replace(workers=workers)

    def _caps(self) -> tuple[csc_array, NDArray[np.float64]]:
        """Return a row for each period of each cap, and the most that each may come to."""
        arcs = np.arange(len(self._day))
        rows = [csc_array((0, len(arcs)))]
        for cap in self.instance.caps:
            amounts = 1.0 * cap.amount[self._candidate, self._day]
            rows.append(
                csc_array((amounts, (cap.period[self._day], arcs)), (len(cap.most), len(arcs)))
            )
        return vstack(rows), _join([], *(cap.most for cap in self.instance.caps))

    def _differences(self, first: NDArray[np.int64], end: NDArray[np.int64]) -> csc_array:
        """Return the columns of intervals of slots, in the subtracted rows."""
        slots, cyclic = len(self.instance.demand), self.instance.cyclic
        if cyclic:  # a break may lie wholly after the last midnight
            first, end = first % slots, first % slots + end - first
        is_inside = first < slots
        leaves = (end % slots != self.cut) if cyclic else end < slots
        covers = ((self.cut - first) % slots < end - first) if cyclic else first == self.cut
        rows = np.concatenate([first % slots, end % slots, np.full(len(first), self.cut)])
        entries = _join((first != self.cut) & is_inside, -1.0 * leaves, covers)
        columns = np.tile(np.arange(len(first)), 3)
        matrix = csc_array((entries, (rows, columns)), (slots, len(first)))
        matrix.eliminate_zeros()
        return matrix

    def _present(
        self, first: NDArray[np.int64], end: NDArray[np.int64], staff: NDArray[np.int64] | int
    ) -> NDArray[np.int64]:
        slots = len(self.instance.demand)
        change = np.zeros(2 * slots, np.int64)
        np.add.at(change, first, staff)
        np.subtract.at(change, end, staff)
        present = change.cumsum()
        return np.asarray(present[:slots] + present[slots:] * self.instance.cyclic)


def _join(*parts: ArrayLike) -> NDArray[np.float64]:
    return np.hstack(parts, dtype=np.float64)
