"""How long each entry lasts, and on which side of midnight it lies."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from easylocal.errors import InputError
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.tables.layout.captions import NoDemandError
from problems.msd.formats.tables.meaning.entries import Entry
from problems.msd.model.clock import DAY, format_clock, parse_clock

__all__ = ["starts_and_ends"]

Minutes = NDArray[np.int64]
Place = Callable[[int], str]

_NOON = DAY // 2
_HANDOVER = 120  # minutes by which a night may overlap the next morning


def starts_and_ends(
    entries: Sequence[Entry], days: Minutes, options: ReadOptions, place: Place, notes: list[str]
) -> tuple[Minutes, Minutes]:
    """Return the minutes of each entry from the midnight of its own day."""
    start = np.array([entry.start for entry in entries], np.int64)
    if len({entry.end is None for entry in entries}) > 1:
        odd = next(i for i, e in enumerate(entries) if (e.end is None) != (entries[0].end is None))
        raise InputError(
            f"{place(odd)}: ranges and single times are mixed. Give an end to all or to none."
        )
    _refuse_twelve_hours(start, days, place)
    if entries[0].end is None:
        step = _step(start, days, options.slot_minutes, place)
        if start.max() == DAY and start.min() == step:
            notes.append(
                f"The times run from {format_clock(step)} to 24:00: took each as the end of its "
                "slot, so the first slot starts at 00:00."
            )
            start -= step
        elif start.max() == DAY:
            notes.append(
                "Took 24:00 as the start of a slot after midnight. If each time is the end of "
                "its slot, head the times with 'Ending'."
            )
        end = start + step
    else:
        end = np.array([entry.end for entry in entries], np.int64)
        if (start % 5 == 0).all():
            end += end % 5 == 4  # 06:00-06:59
        end += DAY * (end <= start)
    next_day = _after_midnight(start, end, days, options.day_start, notes)
    return start + DAY * next_day, end + DAY * next_day


def _step(start: Minutes, days: Minutes, given: int | None, place: Place) -> int:
    """Return the usual distance between times, which must be the length of every slot."""
    moments, where = np.unique(days * 2 * DAY + start, return_index=True)
    same_day = np.diff(days[where]) == 0
    gaps, rows = np.diff(moments)[same_day], where[1:][same_day]
    if not len(gaps):
        if given:
            return given
        raise NoDemandError(
            "it has one time a day, so the length of a slot is unknown. Give --slot-minutes, "
            "or ranges like 06:00-14:00."
        )
    sizes, counts = np.unique(gaps, return_counts=True)
    step = int(sizes[np.argmax(counts)])
    odd = gaps % step != 0
    if not odd.any():
        odd = gaps != step  # a break is fine, but not times that stand alone one after another
        if odd.mean() < 0.4 and not (odd[:-2] & odd[1:-1] & odd[2:]).any():
            return step
    if given and not (gaps % given).any():
        return given
    first = int(np.argmax(odd))
    raise InputError(
        f"{place(int(rows[first]))}: {format_clock(int(start[rows[first]]))} is {gaps[first]} "
        f"minutes after the time before it, but most times are {step} apart. Correct it, write "
        "ranges like 06:00-08:00, or give --slot-minutes to take the gaps as closed."
    )


def _refuse_twelve_hours(start: Minutes, days: Minutes, place: Place) -> None:
    drops = (start[:-1] >= _NOON) & (start[1:] < start[:-1] - 600) & (days[1:] == days[:-1])
    from_one_to_twelve = start.min() >= 60 and start.max() < _NOON + 60
    if from_one_to_twelve and drops.any() and (np.diff(start) > 0).any():
        first = int(np.argmax(drops)) + 1
        raise InputError(
            f"{place(first)}: {format_clock(int(start[first]))} follows noon. "
            "Add AM and PM, or use the 24-hour clock."
        )


def _after_midnight(
    start: Minutes, end: Minutes, days: Minutes, day_start: str | None, notes: list[str]
) -> NDArray[np.bool_]:
    """Mark the times that every day lists straight on past midnight, like 23:00, 00:00, 01:00."""
    if day_start is not None:
        return start < parse_clock(day_start)
    order = np.argsort(days, kind="stable")
    begin, finish = start[order], end[order]
    opens = np.flatnonzero(np.diff(days[order], prepend=-1))
    opening = np.repeat(begin[opens], np.diff(opens, append=len(order)))
    night = begin < opening
    begin, finish = begin + DAY * night, finish + DAY * night
    within = np.diff(days[order]) == 0
    crossing = within & night[1:] & ~night[:-1]
    runs_on = (
        night.any()
        and (np.diff(begin)[within] > 0).all()
        and (begin[1:] <= finish[:-1])[crossing].all()
        and finish.max() <= DAY + _NOON
        and opening.min() >= finish.max() - DAY - _HANDOVER
        and opening.min() > begin.max() - DAY
    )
    marked = np.zeros(len(start), np.bool_)
    if runs_on:
        marked[order] = night
        morning = format_clock(int(opening.min()))
        notes.append(
            f"Each day runs on past midnight: took its times before {morning} as the next "
            "morning. --day-start 00:00 keeps them on the named day."
        )
    return marked
