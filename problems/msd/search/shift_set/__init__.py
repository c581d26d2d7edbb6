"""Search over sets of shifts, with a warm-started flow doing the staffing."""

from problems.msd.search.shift_set.annealing import SizedAnnealing
from problems.msd.search.shift_set.change import SetChange
from problems.msd.search.shift_set.explorer import ShiftSet, screened

__all__ = ["SetChange", "ShiftSet", "SizedAnnealing", "screened"]
