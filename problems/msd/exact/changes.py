"""Inequalities which say that a change in demand takes a shift, or else shortage or excess.

If demand rises by r from slot a to slot b, and no shift starts after a and by b, cover cannot
rise. So `shortage[b] + excess[a] + r * (starts at those times) >= r`. A fall likewise takes a
shift that ends. Unlike a limit on staff, this charges a whole shift for even one more worker.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from problems.msd.model.instance import Instance

__all__ = ["DemandChanges", "demand_changes"]


class DemandChanges(NamedTuple):
    """The rows `of_gaps @ gaps + of_times @ times >= sizes`.

    `gaps` is each slot's shortage, and then its excess. `times` says for each time of day whether a
    shift starts, and then whether one ends, which is at most `times_of_shifts @ binaries`.
    """

    of_gaps: coo_array
    of_times: coo_array
    sizes: NDArray[np.int64]
    times_of_shifts: coo_array


def demand_changes(instance: Instance, shifts: NDArray[np.int64], widest: int) -> DemandChanges:
    """Return the rows for changes over up to `widest` slots, and for binaries of these `shifts`."""
    demand, slots, per_day = instance.demand, len(instance.demand), instance.slots_per_day
    steps = demand - np.roll(demand, 1)  # into each slot
    lasts, widths = (grid.ravel() for grid in np.indices((slots, min(widest, slots - 1))))
    firsts = lasts - widths - 1
    change = demand[lasts] - demand[firsts]
    # A change that begins or ends with no step of its own sign follows from a narrower one.
    is_kept = (np.sign(change) * steps[lasts] > 0) & (np.sign(change) * steps[firsts + 1] > 0)
    is_kept &= (firsts >= 0) | instance.cyclic
    firsts, lasts, widths, change = (
        one[is_kept] for one in (firsts % slots, lasts, widths, change)
    )

    rows, rises, sizes = np.arange(len(change)), change > 0, np.abs(change)
    gaps = np.r_[np.where(rises, lasts, firsts), slots + np.where(rises, firsts, lasts)]
    of_gaps = coo_array((np.ones(len(gaps)), (np.tile(rows, 2), gaps)), (len(rows), 2 * slots))
    row, back = np.nonzero(np.arange(widest) <= widths[:, None])
    times = (lasts[row] - back) % per_day + per_day * ~rises[row]
    of_times = coo_array((1.0 * sizes[row], (row, times)), (len(rows), 2 * per_day))

    start, length = instance.candidates.start[shifts], instance.candidates.length[shifts]
    places = np.r_[start, per_day + (start + length) % per_day], np.tile(np.arange(len(shifts)), 2)
    times_of_shifts = coo_array((np.ones(2 * len(shifts)), places), (2 * per_day, len(shifts)))
    return DemandChanges(of_gaps, of_times, sizes, times_of_shifts)
