"""From the staff that a flow found to duties that have their breaks and keep the caps."""

import copy

import numpy as np

from easylocal import current_deadline, run_alone
from problems.msd.flow.grid import NONE, Ints
from problems.msd.model.instance import Instance
from problems.msd.search.duties.layout import Layout
from problems.msd.search.duties.ranks import ranks_by_key
from problems.msd.search.duties.state import DutyList
from problems.msd.search.manager import construction_for
from problems.msd.search.shift_set import ShiftSet, SizedAnnealing
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.state import Staffing

__all__ = ["duties_of", "first_duties", "on_demand", "within_rules"]

_GREEDY_SHARE, _THINNING_SHARE = 0.4, 0.2  # of the remaining time


def on_demand(instance: Instance, layout: Layout, demand: Ints) -> StaffingManager:
    """Return the manager of the instance with another demand, and without its breaks and caps."""
    grid = copy.copy(layout.grid)
    grid.demand = demand
    return StaffingManager(instance, grid)


def first_duties(instance: Instance, layout: Layout, rng: np.random.Generator) -> DutyList:
    """Staff the demand plus the share of a shift that breaks take, then add the breaks."""
    grid, patterns, deadline = layout.grid, layout.patterns, current_deadline()
    away = (patterns.length.sum(axis=1)[patterns.first_row] / grid.length).mean()
    manager = on_demand(instance, layout, np.rint(grid.demand / (1 - away)).astype(np.int64))
    with deadline.share(_GREEDY_SHARE).in_force():
        staffing = construction_for(manager).build(rng)
    thinning = SizedAnnealing(
        ShiftSet(manager), start_temperature=0.25, final_temperature=0.04, effort=0.3, min_steps=500
    )
    staffing = run_alone(thinning, staffing, rng, deadline.share(_THINNING_SHARE))
    days, shifts = duties_of(staffing)
    return within_rules(layout, days, shifts, np.full(len(days), NONE), rng)


def duties_of(staffing: Staffing) -> tuple[Ints, Ints]:
    """Return the day and the shift of each duty."""
    shifts = staffing.active[: staffing.size]
    staff = staffing.staff_of(shifts)
    rows, days = np.nonzero(staff)
    return np.repeat(days, staff[rows, days]), np.repeat(shifts[rows], staff[rows, days])


def within_rules(
    layout: Layout, days: Ints, shifts: Ints, patterns: Ints, rng: np.random.Generator
) -> DutyList:
    """Return these duties, less those on shifts too many and random ones over a cap.

    A required shift that has none gains one. Where the pattern is NONE, the duties of a shift and
    day have their breaks spread evenly over the windows.
    """
    grid = layout.grid
    missing = np.setdiff1d(np.flatnonzero(grid.required), shifts)
    some_days = (grid.allowed[missing] * rng.uniform(1, 2, (len(missing), grid.days))).argmax(
        axis=1
    )
    days, shifts = np.r_[days, some_days], np.r_[shifts, missing]
    patterns = np.r_[patterns, np.full(len(missing), NONE)]

    by_need = np.lexsort((np.bincount(shifts, minlength=grid.shifts), grid.required))
    kept = rng.permutation(np.flatnonzero(np.isin(shifts, by_need[-grid.max_shifts :])))
    is_needed = grid.required[shifts[kept]] & (ranks_by_key(shifts[kept]) == 0)
    kept = kept[np.argsort(~is_needed, kind="stable")]
    for amount, period, most in zip(layout.amount, layout.period, layout.most, strict=True):
        amounts, periods = amount[shifts[kept], days[kept]].astype(np.int64), period[days[kept]]
        kept = kept[(ranks_by_key(periods, amounts) + amounts <= most[periods]) | (amounts == 0)]
    days, shifts, patterns = days[kept], shifts[kept], patterns[kept]

    unplaced = np.flatnonzero(patterns == NONE)
    patterns[unplaced] = layout.patterns.spread(days[unplaced], shifts[unplaced], rng)
    return DutyList(layout, days, shifts, patterns)
