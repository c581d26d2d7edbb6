"""Read numbers as times: 6.5 or 630 for 06:30, a spreadsheet's serial dates, and lengths."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta

from problems.msd.formats.tables.cells.dates import written_date
from problems.msd.formats.tables.cells.headings import Role, role_of, words_of
from problems.msd.formats.tables.cells.labels import Label, label_of
from problems.msd.formats.tables.cells.table import Cell, as_text, is_numeric, number_in
from problems.msd.model.clock import DAY, format_clock

__all__ = ["clock_times", "length_text", "serial_date", "unmarked_date"]


def serial_date(value: float) -> Label | None:
    """Read 20260105, 01052026, 202601050830, a spreadsheet's count of days, or Unix time."""
    if value.is_integer() and 1e6 < value < 1e14:
        digits = f"{value:08.0f}"  # a workbook drops the zero of 01052026
        if len(digits) == 8 and written_date(digits):
            return Label(digits)
        if len(digits) in (10, 12, 14) and digits.startswith("20") and written_date(digits[:8]):
            return label_of(f"{digits[:8]} {digits[8:]}")
    value /= 1000 if value > 5e11 else 1  # milliseconds
    if 20_000 <= value <= 110_000:
        moment, zone = datetime(1899, 12, 30) + timedelta(minutes=round(value * DAY)), None
    elif 5e8 <= value <= 7e9:
        moment, zone = datetime(1970, 1, 1) + timedelta(minutes=round(value / 60)), "utc"
    else:
        return None
    return Label(moment.date().isoformat(), moment.hour * 60 + moment.minute or None, None, zone)


def unmarked_date(cell: Cell) -> str | None:
    """Return a number like 20260316, 03162026 or 202603160830 as text with marks."""
    digits = as_text(cell)
    digits = digits.zfill(8) if isinstance(cell, float) and cell > 1e6 else digits
    if len(digits) in (8, 10, 12, 14) and digits.isdigit() and (day := written_date(digits[:8])):
        if day.unambiguous:
            return f"{day.year}-{day.month:02}-{day.day:02} {digits[8:]}".strip()
        return f"{digits[:2]}/{digits[2:4]}/{digits[4:]}" if len(digits) == 8 else None
    return None


def clock_times(values: Sequence[float], notes: list[str]) -> list[int] | None:
    """Return the minutes that a column of numbers stands for, or None if they count periods."""
    distinct = sorted(set(values))
    if distinct and 2400 < distinct[-1] <= 240_000 and not any(value % 500 for value in distinct):
        return clock_times([value / 100 for value in values], notes)  # 083000 has seconds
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
    """Return a length with a unit: the one that `heading` names, or else one that fits its size."""
    in_minutes = not {"minutes", "mins", "minuten"}.isdisjoint(words_of(heading))
    if is_numeric(cell):
        value = number_in(cell)
        in_days = value < 1 and role_of(heading) is not Role.HOUR
        return f"{value if in_minutes or value > 24 else value * (DAY if in_days else 60):.0f}m"
    text = as_text(cell)
    return text + ("m" if in_minutes else "h") * bool(re.fullmatch(r"[^a-zA-Z:]+", text))
