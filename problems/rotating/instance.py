"""An instance of rotating workforce scheduling, as plain validated data."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple

from easylocal import InputError, suggest

__all__ = ["OFF", "Bounds", "Instance", "Shift"]

OFF = "-"
"""The name of a day off."""

_LONGEST_CYCLE = 1_000_000


class Bounds(NamedTuple):
    """The least and the most days of a block."""

    least: int
    most: int


@dataclass(frozen=True)
class Shift:
    """`required[day]` employees work this shift, each for a `block` of days in a row."""

    name: str
    required: Sequence[int]
    block: tuple[int, int]

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or self.name == OFF or self.name.split() != [self.name]:
            raise InputError(f"a shift is named {self.name!r}. Use one word other than {OFF!r}.")
        if len(self.required) == 0 or not all(_is_count(count, 0) for count in self.required):
            raise InputError(
                f"shift {self.name} requires {self.required!r}. "
                "Give each day a whole number of at least 0."
            )
        object.__setattr__(self, "required", tuple(map(int, self.required)))
        object.__setattr__(self, "block", check_bounds(f"shift {self.name}", self.block))


@dataclass(frozen=True)
class Instance:
    """A schedule has a row per employee, and its rows join into one cycle.

    Blocks of work and of days off keep within `work_block` and `off_block`. No run of days spells
    one of the `forbidden` sequences of shift names, in which "-" is a day off.
    """

    employees: int
    shifts: Sequence[Shift]
    work_block: tuple[int, int]
    off_block: tuple[int, int]
    forbidden: Sequence[Sequence[str]] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "shifts", tuple(self.shifts))
        object.__setattr__(self, "work_block", check_bounds("work", self.work_block))
        object.__setattr__(self, "off_block", check_bounds("days off", self.off_block))
        object.__setattr__(self, "forbidden", tuple(map(tuple, self.forbidden)))
        if len({len(shift.required) for shift in self.shifts}) != 1:
            raise InputError("Give at least one shift, and each the same number of days.")
        if not _is_count(self.employees, 1) or self.employees * self.days > _LONGEST_CYCLE:
            raise InputError(
                f"there are {self.employees!r} employees. "
                f"Use a whole number from 1 to {_LONGEST_CYCLE // self.days}."
            )
        for name in self.names:
            if self.names.count(name) > 1:
                raise InputError(f"two shifts are named {name!r}. Rename one.")
        for sequence in self.forbidden:
            check_sequence(sequence, self.names)
        for day in range(self.days):
            if (needed := sum(shift.required[day] for shift in self.shifts)) > self.employees:
                raise InputError(
                    f"day {day + 1} requires {needed} employees, but there are {self.employees}. "
                    "Add employees, or require fewer."
                )

    @property
    def days(self) -> int:
        """The days of one row: 7 for a week."""
        return len(self.shifts[0].required)

    @property
    def names(self) -> tuple[str, ...]:
        """What a day can hold: a day off first, then the shifts."""
        return (OFF, *(shift.name for shift in self.shifts))


def check_bounds(what: str, bounds: Sequence[int]) -> Bounds:
    if len(bounds) != 2 or not _is_count(bounds[0], 0) or not _is_count(bounds[1], bounds[0] or 1):
        raise InputError(
            f"blocks of {what} last {' to '.join(map(str, bounds))} days. "
            "Give the least, then the most, which is at least 1."
        )
    return Bounds(int(bounds[0]), int(bounds[1]))


def check_sequence(sequence: Sequence[str], names: Sequence[str]) -> None:
    if len(sequence) < 2:
        raise InputError(
            f"the forbidden sequence {sequence!r} is too short. Name two days or more."
        )
    for name in sequence:
        if name not in names:
            raise InputError(
                f"a forbidden sequence holds {name!r}, which is no shift. {suggest(name, names)}"
            )


def _is_count(value: object, least: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least
