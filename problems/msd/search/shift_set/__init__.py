"""Search over sets of shifts, with a warm-started flow doing the staffing."""

from problems.msd.search.shift_set.change import SetChange
from problems.msd.search.shift_set.explorer import ShiftSet
from problems.msd.search.shift_set.screened import ScreenedShiftSet

__all__ = ["ScreenedShiftSet", "SetChange", "ShiftSet"]
