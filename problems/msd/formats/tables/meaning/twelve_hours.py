"""Ranges on the twelve-hour clock that have no AM or PM: 9-5, or 7-3, 3-11 and 11-7."""

from collections.abc import Callable, Sequence
from itertools import groupby

from easylocal.errors import InputError
from problems.msd.formats.tables.cells.headings import words_of
from problems.msd.formats.tables.cells.labels import Label
from problems.msd.formats.tables.cells.words import LATE
from problems.msd.model.clock import DAY, format_clock

__all__ = ["on_the_day_clock"]

_NOON = DAY // 2
_DAWN = 5 * 60  # work that starts earlier on the dial starts in the afternoon
_LONG_HANDOVER = 45  # by which Day 7-7:30 and Night 7-7:30 may pass twelve hours
_DIAL = range(60, _NOON + 60)


def on_the_day_clock(
    labels: list[Label], days: Sequence[object], place: Callable[[int], str], notes: list[str]
) -> list[Label]:
    """Return ranges by the 24-hour clock, if they only make sense by the twelve-hour one."""
    bare = [n for n, label in enumerate(labels) if label.dial != 12]
    if not all(labels[n].start in _DIAL and labels[n].end in _DIAL for n in bare):
        return labels
    runs = [list(run) for _, run in groupby(range(len(labels)), days.__getitem__)]
    firsts = {run[0] for run in runs}
    spans = [(label.start or 0, label.end or 0) for label in labels]
    if any(labels[n].dial == 24 for n in bare):
        # A spreadsheet shows 5:00 as 05:00, whether or not the afternoon was meant.
        if long := [n for n in bare if _DAWN - 60 <= spans[n][1] < spans[n][0] - 60]:
            raise _question(place(long[0]), spans[long[0]])
        return labels
    has_nights = any(not LATE.isdisjoint(words_of(labels[n].name)) for n in bare)
    turns = [
        n
        for n in bare
        if spans[n][1] <= spans[n][0] + _LONG_HANDOVER * has_nights
        or (n not in firsts and spans[n][0] < min(spans[n - 1][0], _DAWN))
        or (n not in firsts and spans[n - 1][0] >= _NOON > spans[n][0])
    ]
    if not turns:
        return labels
    result = [label for run in runs for label in _read_day(labels, run, place)]
    start, end = result[turns[0]].start or 0, result[turns[0]].end or 0
    notes.append(
        f"Read the times by the twelve-hour clock: {place(turns[0])} is "
        f"{format_clock(start)}-{format_clock(end)}."
    )
    return result


def _read_day(labels: list[Label], run: list[int], place: Callable[[int], str]) -> list[Label]:
    """Read one day's ranges from a morning on, or else from an evening, as for 11-7, 7-3, 3-11."""
    is_day_and_night = (
        len({labels[n].name for n in run}) == len(run) == 2 > len({labels[n].start for n in run})
    )
    may_open_at_night = 10 * 60 <= (labels[run[0]].start or 0) < _NOON
    for first_is_late in (False, True)[: 1 + may_open_at_night]:
        read: list[Label] = []
        seen: dict[Label, Label] = {}
        for n in run:
            label = labels[n]
            if label.dial != 12:
                start = _start(label, read[-1] if read else None, first_is_late)
                length = ((label.end or 0) - (label.start or 0) - 1) % _NOON + 1
                length += _NOON * (length <= _LONG_HANDOVER and is_day_and_night)
                if start is None or (length == _NOON and not label.name):
                    raise _question(place(n), (label.start or 0, label.end or 0))
                label = label._replace(start=start, end=(start + length - 1) % DAY + 1)
            if seen.setdefault(labels[n], label) != label:  # it may also be a second site's
                raise _question(place(n), (labels[n].start or 0, labels[n].end or 0))
            read.append(label)
        if all(own.dial == 12 or not 0 < (own.start or 0) < _DAWN for own in read):
            return read
    raise _question(place(run[0]), (labels[run[0]].start or 0, labels[run[0]].end or 0))


def _start(label: Label, before: Label | None, first_is_late: bool) -> int | None:
    """Return when a range starts, by its name or by the range before it, or None if in doubt."""
    early = (label.start or 0) % _NOON
    late = early + _NOON
    if early and not LATE.isdisjoint(words_of(label.name)):
        return late
    if before is None:
        return late if (early < _DAWN) != first_is_late else early
    for start in (early, late):
        if (start - (before.end or 0) + 60) % DAY <= 90:  # it takes over from the one before
            return start
    if early < _DAWN:
        return late
    return early if early >= (before.start or 0) else None


def _question(place: str, span: tuple[int, int]) -> InputError:
    start, end = (format_clock(minutes).removeprefix("0") for minutes in span)
    return InputError(
        f"{place}: {start}-{end} may be meant by the twelve-hour clock. "
        "Add AM and PM, or use the 24-hour clock."
    )
