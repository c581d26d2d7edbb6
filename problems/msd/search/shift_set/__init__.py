"""Search over sets of shifts, with a warm-started flow doing the staffing."""

from problems.msd.search.shift_set.explorer import ShiftSet
from problems.msd.search.shift_set.move import SetChange

__all__ = ["SetChange", "ShiftSet"]
