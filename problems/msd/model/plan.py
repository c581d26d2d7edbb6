"""A plan: the shifts in use, and how many workers start each of them on each day."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import compress
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from easylocal.errors import InputError
from problems.msd.model.breaks import BreakGroup
from problems.msd.model.checks import at, whole
from problems.msd.model.clock import DAY, format_clock
from problems.msd.model.days import default_day_names
from problems.msd.model.instance import Instance
from problems.msd.model.limits import MAX_STAFF
from problems.msd.model.shifts import Shift

__all__ = ["Plan", "StaffedShift", "type_names"]


@dataclass(frozen=True)
class StaffedShift:
    """A shift of the type named `type`, which `staff[d]` workers begin on day d.

    It begins `start` minutes after that day's midnight, up to 24:00, and lasts `minutes`.
    `breaks` say which of its workers take their breaks when.
    """

    type: str
    start: int
    minutes: int
    staff: tuple[int, ...]
    breaks: tuple[BreakGroup, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "start", whole(self.start, "a shift's start", 0, DAY))
        object.__setattr__(self, "minutes", whole(self.minutes, "a shift's minutes", 1, DAY))
        with at(f"shift {self.shift}"):
            staff = tuple(whole(workers, "a day's staff", 0, MAX_STAFF) for workers in self.staff)
            object.__setattr__(self, "staff", staff)
            object.__setattr__(self, "breaks", tuple(self.breaks))
            for group in self.breaks:
                if not isinstance(group, BreakGroup):
                    raise InputError(f"its breaks hold {group!r}. Give BreakGroup(...).")
                whole(group.day, "a break's day", 0, len(staff) - 1)

    @property
    def shift(self) -> Shift:
        """Its start and length. Rows that share these count as one shift, whatever their type."""
        return Shift(self.start, self.minutes)

    @property
    def end(self) -> int:
        """The minutes from the midnight before its start to its end."""
        return self.start + self.minutes

    def staff_by_clock_day(self, instance: Instance) -> NDArray[np.int64]:
        """Return the staff on each day of `instance`, counting a start at 24:00 on the next day."""
        if len(self.staff) != instance.days:
            raise InputError(
                f"shift {self.shift} has staff for {len(self.staff)} days, but the demand has "
                f"{instance.days}. Give one number per day."
            )
        staff = np.roll(np.array(self.staff, np.int64), self.start // DAY)
        if self.start == DAY and not instance.cyclic:
            staff[0] = 0
        return staff


@dataclass(frozen=True)
class Plan:
    """The `shifts` in use with their staff. `broken_rules` says whether an instance allows them."""

    shifts: tuple[StaffedShift, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "shifts", tuple(self.shifts))

    def __iter__(self) -> Iterator[StaffedShift]:
        return iter(self.shifts)

    @property
    def has_breaks(self) -> bool:
        """Whether the plan says of any worker when they take a break."""
        return any(row.breaks for row in self.shifts)

    @classmethod
    def from_staffing(cls, instance: Instance, staffing: Mapping[int, ArrayLike]) -> Self:
        """Build a plan from `staffing`, the staff by day for numbers of `instance.candidates`."""
        shifts = []
        for candidate in sorted(staffing):
            staff = np.asarray(staffing[candidate])
            if staff.any():
                shift = instance.candidates.shift(candidate)
                name = _type_name(instance, candidate, staff)
                shifts.append(StaffedShift(name, shift.start, shift.minutes, tuple(staff.tolist())))
        return cls(tuple(shifts))

    def staffing(self, instance: Instance) -> dict[int, NDArray[np.int64]]:
        """Return the staff by day for each of `instance.candidates` in use. Refuse other shifts."""
        staffing: dict[int, NDArray[np.int64]] = {}
        for row in self.shifts:
            if (staff := row.staff_by_clock_day(instance)).any():
                if (candidate := instance.candidates.index(row.shift)) is None:
                    raise InputError(
                        f"the plan uses shift {row.shift}, which the shift types and rules do "
                        "not allow. Remove it, or add a shift type for it."
                    )
                staffing[candidate] = staffing.get(candidate, 0) + staff
        return staffing

    def records(self, instance: Instance | None = None) -> list[dict[str, Any]]:
        """Return a row per shift, with a column per day, named as in `instance` if it is given."""
        names = instance.day_names if instance else None
        return [
            {
                "type": row.type,
                "start": format_clock(row.start),
                "end": format_clock(row.end),
                "minutes": row.minutes,
                **dict(zip(names or default_day_names(len(row.staff)), row.staff, strict=True)),
            }
            for row in self.shifts
        ]


def type_names(instance: Instance, shifts: Iterable[StaffedShift]) -> list[str]:
    """Return the name of each shift type once. An edited plan may name types of its own."""
    names = [*(one.name for one in instance.shift_types), *(row.type for row in shifts)]
    return list(dict.fromkeys(names))


def _type_name(instance: Instance, candidate: int, staff: NDArray[np.int64]) -> str:
    """Of the types that hold a candidate, name the first that is open on most of its days."""
    types = compress(instance.shift_types, instance.candidates.of_type[:, candidate])
    worked = set(np.flatnonzero(staff).tolist())
    return max(types, key=lambda t: len(worked.intersection(t.days or worked))).name
