"""Shift design as a mixed-integer program on the flow network, for any solver to load."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import block_array, csc_array, eye_array

from problems.msd.exact.linear import LinearProgram
from problems.msd.exact.scale import CostScale
from problems.msd.model.instance import Instance
from problems.msd.model.objective import coverage
from problems.msd.model.plan import Plan

__all__ = ["FlowModel"]


class FlowModel:
    """Minimize `cost @ x` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`.

    The columns are the staff of each arc (a shift on a day), a binary for each shift, and each
    slot's shortage and excess. A slot's row says that staff + shortage - excess is the demand.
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
        self.matrix = block_array(
            [
                [staff, None, slack, -slack],
                [eye_array(arcs), -owner * self._most[:, None], None, None],  # staff needs a shift
                [owner.T[required], None, None, None],  # a required shift needs staff
                [None, csc_array(np.ones((1, count))), None, None],  # the number of shifts
            ],
            format="csr",
        )
        change = slack @ instance.demand
        self.row_lower = _join(change, np.full(arcs, -np.inf), np.ones(required.sum()), -np.inf)
        self.row_upper = _join(
            change, np.zeros(arcs), np.full(required.sum(), np.inf), rules.max_shifts or np.inf
        )

        scale = self.scale
        self.cost = np.repeat(
            [0, scale.shift, scale.shortage, scale.excess], [arcs, count, slots, slots]
        )
        self.lower = _join(np.zeros(arcs), required, np.zeros(2 * slots))
        self.upper = _join(
            self._most,
            np.ones(count),
            instance.demand * (not rules.no_shortage),
            np.maximum(self._present(first, end, self._most) - instance.demand, 0),
        )

        self.binaries = np.arange(arcs, arcs + count)
        # Once these arcs are whole too, the rest is a plain network, whose optimum is whole.
        spans_cut = ((self.cut - first) % slots < end - first) & instance.cyclic
        self.side_arcs = np.flatnonzero(spans_cut | required[self._shift_of_arc])

    @property
    def program(self) -> LinearProgram:
        return LinearProgram(
            self.cost, self.lower, self.upper, self.matrix, self.row_lower, self.row_upper
        )

    def values(self, plan: Plan) -> NDArray[np.float64]:
        """Return the columns of a legal plan, less the workers above the limits."""
        table = np.zeros(self.instance.candidates.allowed.shape, np.int64)
        for candidate, staff in plan.staffing(self.instance).items():
            table[candidate] = staff
        staff = np.minimum(table[self._candidate, self._day], self._most)
        gap = coverage(self.instance, self.plan(staff)) - self.instance.demand
        used = np.bincount(self._shift_of_arc, staff, len(self.shifts)) > 0
        return _join(staff, used, np.maximum(-gap, 0), np.maximum(gap, 0))

    def staff(self, values: ArrayLike) -> NDArray[np.float64]:
        """Return the staff in the columns `values`, by candidate and day."""
        table = np.zeros(self.instance.candidates.allowed.shape)
        table[self._candidate, self._day] = np.asarray(values)[: len(self._day)]
        return table

    def plan(self, values: ArrayLike) -> Plan:
        """Return the plan in the columns `values`, with its staff rounded."""
        table = np.rint(self.staff(values)).astype(np.int64)
        used = np.flatnonzero(table.any(axis=1))
        return Plan.from_staffing(self.instance, {int(c): table[c] for c in used})

    def _differences(self, first: NDArray[np.int64], end: NDArray[np.int64]) -> csc_array:
        """Return the columns of intervals of slots, in the subtracted rows."""
        slots, cyclic = len(self.instance.demand), self.instance.cyclic
        leaves = (end % slots != self.cut) if cyclic else end < slots
        covers = ((self.cut - first) % slots < end - first) if cyclic else first == self.cut
        rows = np.concatenate([first, end % slots, np.full(len(first), self.cut)])
        entries = _join(first != self.cut, -1.0 * leaves, covers)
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
