"""Every shift that the types and rules allow, as arrays for the solvers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from easylocal.errors import InputError
from problems.msd.model.clock import DAY
from problems.msd.model.limits import MAX_CANDIDATES, MAX_SHIFT_DAYS, check_limit
from problems.msd.model.opening_hours import open_slots
from problems.msd.model.rules import Rules
from problems.msd.model.shifts import Shift, ShiftType

__all__ = ["Candidates", "build_candidates", "duties_of_type"]

_FEWER = "Narrow the shift types, or coarsen their grid with --start-step and --length-step."


@dataclass(frozen=True, eq=False)
class Candidates:
    """The distinct allowed shifts, sorted by start and then length. The arrays are read-only.

    A start at or after 24:00 is a start on the next day, and `allowed` has moved with it.
    """

    slot_minutes: int
    start: NDArray[np.int64]  # slot of the day
    length: NDArray[np.int64]  # in slots
    allowed: NDArray[np.bool_]  # [candidate, day]
    of_type: NDArray[np.bool_]  # [type, candidate]
    required: NDArray[np.bool_]  # [candidate]

    def __len__(self) -> int:
        return len(self.start)

    def shift(self, candidate: int) -> Shift:
        """Return the shift that has the number `candidate`, in minutes."""
        step = self.slot_minutes
        return Shift(int(self.start[candidate]) * step, int(self.length[candidate]) * step)

    def index(self, shift: Shift) -> int | None:
        """Return the number of `shift`, or None if it is not allowed."""
        start, length = shift.start // self.slot_minutes, shift.minutes // self.slot_minutes
        first, end = np.searchsorted(self.start, [start, start + 1])
        found = int(first + np.searchsorted(self.length[first:end], length))
        return found if found < end and self.shift(found) == shift else None


def build_candidates(
    shift_types: Sequence[ShiftType],
    rules: Rules,
    slot_minutes: int,
    day_names: Sequence[str],
    cyclic: bool,
) -> Candidates:
    """List the allowed shifts. The days of `shift_types` must be indices."""
    slots_per_day, days = DAY // slot_minutes, len(day_names)
    exists = np.zeros((slots_per_day, slots_per_day + 1), np.bool_)  # [start, length]
    openings = []
    for number, shift_type in enumerate(shift_types):
        for today, lengths, open_days in _openings(shift_type, rules, slot_minutes, days, cyclic):
            exists[np.ix_(today, lengths)] = True
            openings.append((number, today, lengths, open_days))
    for shift in rules.forbidden:
        if shift.start % slot_minutes == shift.minutes % slot_minutes == 0:
            exists[shift.start // slot_minutes, shift.minutes // slot_minutes] = False

    start, length = (np.ascontiguousarray(axis, np.int64) for axis in np.nonzero(exists))
    if not len(start):
        raise InputError("the rules leave no shift to use. Forbid fewer, or add a shift type.")
    check_limit(len(start), MAX_CANDIDATES, "possible shifts", _FEWER)
    check_limit(len(start) * days, MAX_SHIFT_DAYS, "possible shifts times days", _FEWER)

    allowed = np.zeros((len(start), days), np.bool_)
    of_type = np.zeros((len(shift_types), len(start)), np.bool_)
    for number, today, lengths, open_days in openings:
        members = np.isin(start, today) & np.isin(length, lengths)
        of_type[number] |= members
        allowed[members] |= open_days
    if rules.open:
        allowed &= _within(
            open_slots(rules.open, day_names, slot_minutes, cyclic), start, length, days
        )
        kept = np.asarray(allowed.any(axis=1))
        _check_opening_hours(rules, start[~kept] * slot_minutes, length[~kept] * slot_minutes, kept)
        start, length, allowed, of_type = start[kept], length[kept], allowed[kept], of_type[:, kept]
    required = np.zeros(len(start), np.bool_)
    candidates = Candidates(slot_minutes, start, length, allowed, of_type, required)
    for shift in rules.required:
        if (index := candidates.index(shift)) is None:
            raise InputError(
                f"shift {shift} is required, but no shift type allows it on the grid of starts "
                f"and lengths. Add the shift type X={shift}, or drop the rule."
            )
        required[index] = True
    for array in (start, length, allowed, of_type, required):
        array.flags.writeable = False
    return candidates


def duties_of_type(
    candidates: Candidates, shift_type: ShiftType, rules: Rules, cyclic: bool
) -> NDArray[np.bool_]:
    """Return by candidate and day whether a type allows a duty, whatever other types do."""
    found = np.zeros_like(candidates.allowed)
    days, slot_minutes = found.shape[1], candidates.slot_minutes
    for today, lengths, open_days in _openings(shift_type, rules, slot_minutes, days, cyclic):
        found[np.isin(candidates.start, today) & np.isin(candidates.length, lengths)] |= open_days
    return found & candidates.allowed


def _openings(
    shift_type: ShiftType, rules: Rules, slot_minutes: int, days: int, cyclic: bool
) -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.bool_]]]:
    """Yield a type's starts, lengths and days: before midnight, and after it."""
    starts, lengths = _grid(shift_type, rules, slot_minutes)
    later, clocks = np.divmod(starts, DAY // slot_minutes)
    for days_later in (0, 1, 2):
        open_days = _open_days(shift_type, days_later, days, cyclic)
        if (later == days_later).any() and open_days.any():
            yield clocks[later == days_later], lengths, open_days


def _within(
    is_open: NDArray[np.bool_], start: NDArray[np.int64], length: NDArray[np.int64], days: int
) -> NDArray[np.bool_]:
    """Return by shift and day whether all of its slots are open."""
    slots = np.arange(len(is_open))
    closing = np.minimum.accumulate(np.where(is_open, len(slots), slots)[::-1])[::-1]
    left = np.minimum(closing - slots, DAY).astype(np.int16).reshape(days + 1, -1)[:days]
    return np.asarray(left.T[start] >= length[:, None])


def _check_opening_hours(
    rules: Rules, starts: NDArray[np.int64], minutes: NDArray[np.int64], kept: NDArray[np.bool_]
) -> None:
    """Refuse hours that rule out every shift, or a required one: those not `kept` are given."""
    hours = f"the opening hours {', '.join(map(str, rules.open))}"
    if not kept.any():
        raise InputError(
            f"no shift of any type lies within {hours}. Widen them, or add a shorter shift type."
        )
    for shift in rules.required:
        if ((starts == shift.start) & (minutes == shift.minutes)).any():
            raise InputError(f"shift {shift} is required, but lies outside {hours}. Drop one rule.")


def _grid(
    shift_type: ShiftType, rules: Rules, slot_minutes: int
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return the starts and lengths of a type, in slots."""
    starts = np.arange(shift_type.earliest_start, shift_type.latest_start + 1)
    lengths = np.arange(shift_type.min_minutes, shift_type.max_minutes + 1)
    starts, lengths = starts[starts % slot_minutes == 0], lengths[lengths % slot_minutes == 0]
    if not len(starts) or not len(lengths):
        raise InputError(
            f"shift type {shift_type} has no {'length' if len(starts) else 'start'} that fits the "
            f"demand's {slot_minutes}-minute slots. Widen it, or split the slots with "
            "--slot-minutes."
        )
    starts = starts[starts % DAY % (rules.start_step or 1) == 0]
    lengths = lengths[lengths % (rules.length_step or 1) == 0]
    if not len(starts) or not len(lengths):
        what, step = ("length", rules.length_step) if len(starts) else ("start", rules.start_step)
        raise InputError(
            f"shift type {shift_type} has no {what} that is a multiple of {step} minutes. "
            f"Widen it, or choose another {what} step."
        )
    return starts // slot_minutes, lengths // slot_minutes


def _open_days(
    shift_type: ShiftType, days_later: int, days: int, cyclic: bool
) -> NDArray[np.bool_]:
    if shift_type.days is None:
        return np.ones(days, np.bool_)
    chosen = np.array(shift_type.days) + days_later
    return np.isin(np.arange(days), chosen % days if cyclic else chosen)
