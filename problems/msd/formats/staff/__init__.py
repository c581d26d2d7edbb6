"""Reading a staff list, and a roster that was saved."""

from problems.msd.formats.staff.rosters import read_roster
from problems.msd.formats.staff.staff_list import read_staff

__all__ = ["read_roster", "read_staff"]
