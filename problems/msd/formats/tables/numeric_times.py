"""Times that are bare numbers: hours, 630 for 06:30, a spreadsheet's serials, and periods."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from easylocal.errors import InputError
from problems.msd.formats.options import Layout
from problems.msd.formats.tables.labels import Label
from problems.msd.formats.tables.table import Cell, NoDemandError, as_text, is_numeric, number_in
from problems.msd.formats.tables.words import Role, role_of, words_of
from problems.msd.model.clock import DAY, format_clock, parse_clock

__all__ = ["clock_times", "count_slots", "counts_up", "length_text", "no_times", "serial_date"]

_FULL_DAYS = (24, 48, 72, 96, 144, 288)


def counts_up(values: Sequence[float]) -> bool:
    """Say whether numbers run 0, 1, 2 or 1, 2, 3 and on."""
    return len(values) > 2 and values[0] in (0, 1) and all(b - a == 1 for a, b in pairwise(values))


def serial_date(value: float) -> Label | None:
    """Read 20260105, a spreadsheet's count of days, or Unix seconds."""
    if 19000101 <= value <= 22001231 and value.is_integer():
        return Label(f"{value // 10000:.0f}-{value // 100 % 100:02.0f}-{value % 100:02.0f}")
    if 20_000 <= value <= 110_000:
        moment, zone = datetime(1899, 12, 30) + timedelta(minutes=round(value * DAY)), None
    elif 5e8 <= value <= 7e9:
        moment, zone = datetime(1970, 1, 1) + timedelta(minutes=round(value / 60)), "utc"
    else:
        return None
    return Label(moment.date().isoformat(), moment.hour * 60 + moment.minute or None, None, zone)


def clock_times(values: Sequence[float], notes: list[str]) -> list[int] | None:
    """Return the minutes that a column of numbers stands for, or None if they count periods."""
    distinct = sorted(set(values))
    if not distinct or distinct[0] < 0 or distinct[-1] > 2400:
        return None
    whole = all(value.is_integer() for value in distinct)
    scale: Callable[[float], float]
    if distinct[-1] <= 1 and not whole:
        scale, meaning = (lambda v: v * DAY), "fractions of a day"
    elif distinct[-1] <= 24 and all(abs(v * 12 - round(v * 12)) < 0.05 for v in distinct):
        scale, meaning = (lambda v: round(v * 12) * 5), "" if whole else "decimal hours"
    elif distinct[-1] <= 24 and all(round(v % 1 * 100) < 60 for v in distinct):
        scale, meaning = (lambda v: v // 1 * 60 + v % 1 * 100), ""
    elif not whole or any(value % 5 for value in distinct):
        return None
    elif distinct[-1] >= 100 and all(value % 100 < 60 for value in distinct):
        scale, meaning = (lambda v: v // 100 * 60 + v % 100), ""
    elif distinct[-1] <= DAY:
        scale, meaning = (lambda v: v), "minutes after midnight"
    else:
        return None
    if meaning:
        last = distinct[-1]
        notes.append(f"Read times as {meaning}: {last:g} is {format_clock(round(scale(last)))}.")
    return [round(scale(value)) for value in values]


def length_text(cell: Cell, heading: Cell) -> str:
    """Give a length its unit: that of the heading, or else the one that fits its size."""
    in_minutes = not {"minutes", "mins", "minuten"}.isdisjoint(words_of(heading))
    if is_numeric(cell):
        value = number_in(cell)
        in_days = value < 1 and role_of(heading) is not Role.HOUR
        return f"{value if in_minutes or value > 24 else value * (DAY if in_days else 60):.0f}m"
    text = as_text(cell)
    return text + ("m" if in_minutes else "h") * bool(re.fullmatch(r"[^a-zA-Z:]+", text))


def count_slots(
    periods: Sequence[int],
    days: Sequence[object],
    layout: Layout,
    slot: int | None,
    notes: list[str],
) -> list[Label]:
    """Turn period numbers into times. `slot` is their length, if their heading gives it away."""
    firsts: dict[object, int] = {}
    for day, period in zip(days, periods, strict=True):
        firsts[day] = min(period, firsts.get(day, period))
    if len(firsts) > 1 and len(set(zip(days, periods, strict=True))) == len(set(periods)):
        periods = [period - firsts[day] + 1 for day, period in zip(days, periods, strict=True)]
    base = min(periods) if layout.first_time else min(1, *periods)
    per_day = max(periods) - base + 1
    slot = slot or layout.slot_minutes
    if slot is None:
        if days[0] is None or per_day not in _FULL_DAYS or layout.first_time:
            raise no_times(f"it counts {per_day:,} periods{'' if days[0] is None else ' a day'}")
        slot = DAY // per_day
    if days[0] is not None and per_day * slot > DAY:
        raise InputError(
            f"{per_day:,} periods of {slot} minutes are more than a day. Check --slot-minutes."
        )
    if not layout.first_time:
        notes.append(
            f"Took period {base} to start at 00:00 and to last {slot} minutes. "
            "--first-time and --slot-minutes say otherwise."
        )
    first = parse_clock(layout.first_time or "00:00")
    starts = [first + (period - base) * slot for period in periods]
    return [Label(None, start, start + slot) for start in starts]


def no_times(finding: str) -> NoDemandError:
    """Return the error that asks when the numbers apply."""
    return NoDemandError(
        f"{finding}, but has no times. Give the first hour and the slot length, like "
        "--first-time 08:00 --slot-minutes 60, or add a column of times."
    )
