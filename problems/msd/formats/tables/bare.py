"""A grid of numbers without times, whose rows may be named as days."""

from easylocal.errors import InputError
from problems.msd.formats.options import Layout
from problems.msd.formats.tables.entries import Entry
from problems.msd.formats.tables.numeric_times import count_slots, no_times
from problems.msd.model.clock import DAY
from problems.msd.model.days import default_day_names

__all__ = ["bare_entries"]


def bare_entries(
    rows: list[int], columns: list[int], days: list[str | None], layout: Layout, notes: list[str]
) -> list[Entry]:
    """Time the cells by the first time and the slot length, which the user must give."""
    if not (layout.first_time and layout.slot_minutes):
        raise no_times(f"it is a grid of {len(rows):,} rows by {len(columns):,} numbers")
    by_day = [[(row, column) for column in columns] for row in rows]
    if days[0] is None:
        if _days_in(len(rows), len(columns), layout, notes) == "columns":
            by_day = [list(cells) for cells in zip(*by_day, strict=True)]
        days = [None] if len(by_day) == 1 else list(default_day_names(len(by_day)))
    times = count_slots(range(len(by_day[0])), [days[0]] * len(by_day[0]), layout, None, notes)
    return [
        Entry(day, None, time.start or 0, time.end, row, column)
        for day, cells in zip(days, by_day, strict=True)
        for time, (row, column) in zip(times, cells, strict=True)
    ]


def _days_in(rows: int, columns: int, layout: Layout, notes: list[str]) -> str:
    if layout.days_in or rows == 1:
        return layout.days_in or "rows"
    per_day = DAY // (layout.slot_minutes or DAY)
    # Best is the way round in which the slots fit a day, then fill it, then make whole weeks.
    fits = {
        way: (slots <= per_day, slots == per_day, days == 7, days % 7 == 0)
        for way, days, slots in [("rows", rows, columns), ("columns", columns, rows)]
    }
    if fits["rows"] == fits["columns"] and fits["rows"][0]:
        raise InputError(
            f"the days could be its {rows} rows or its {columns} columns. "
            "Say which with --days-in rows or --days-in columns."
        )
    way = max(fits, key=fits.__getitem__)
    notes.append(f"No days are named: took the {way} as days. --days-in says otherwise.")
    return way
