"""Give times to a table that has none: numbered periods, or a grid of numbers alone."""

from collections.abc import Sequence

from easylocal.errors import InputError
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.tables.cells.labels import Label
from problems.msd.formats.tables.layout.body import Body
from problems.msd.formats.tables.layout.captions import NoDemandError
from problems.msd.formats.tables.meaning.entries import Entry
from problems.msd.model.clock import DAY, parse_clock
from problems.msd.model.days import default_day_names

__all__ = ["count_slots", "no_times_error", "untimed_entries"]

_FULL_DAYS = (24, 48, 72, 96, 144, 288)


def count_slots(
    periods: Sequence[int], days: Sequence[object], options: ReadOptions, notes: list[str]
) -> list[Label]:
    """Return the times of the numbered `periods`, each on its day in `days`."""
    firsts: dict[object, int] = {}
    for day, period in zip(days, periods, strict=True):
        firsts[day] = min(period, firsts.get(day, period))
    if len(firsts) > 1 and len(set(zip(days, periods, strict=True))) == len(set(periods)):
        periods = [period - firsts[day] + 1 for day, period in zip(days, periods, strict=True)]
    base = min(periods) if options.first_time else min(1, *periods)
    per_day = max(periods) - base + 1
    if (slot := options.slot_minutes) is None:
        if days[0] is None or per_day not in _FULL_DAYS or options.first_time:
            unit = "periods" if days[0] is None else "periods a day"
            raise no_times_error(f"it counts {per_day:,} {unit}")
        slot = DAY // per_day
    if days[0] is not None and per_day * slot > DAY:
        raise InputError(
            f"{per_day:,} periods of {slot} minutes are more than a day. Check --slot-minutes."
        )
    if not options.first_time:
        notes.append(
            f"Took period {base} to start at 00:00 and to last {slot} minutes. "
            "--first-time and --slot-minutes say otherwise."
        )
    first = parse_clock(options.first_time or "00:00")
    starts = [first + (period - base) * slot for period in periods]
    return [Label(None, start, start + slot, dial=24) for start in starts]


def no_times_error(finding: str) -> NoDemandError:
    """Return the error that asks for times. `finding` says what the table has instead."""
    return NoDemandError(
        f"{finding}, but has no times. Give the first hour and the slot length, like "
        "--first-time 08:00 --slot-minutes 60, or add a column of times."
    )


def untimed_entries(
    body: Body, columns: list[int], days: list[str | None], options: ReadOptions, notes: list[str]
) -> list[Entry]:
    """Time the cells by the first time and the slot length, which the user must give."""
    rows = body.rows
    if not (options.first_time and options.slot_minutes):
        raise no_times_error(f"it is a grid of {len(rows):,} rows by {len(columns):,} numbers")
    by_day = [[(row, column) for column in columns] for row in rows]
    if days[0] is None:
        if _days_in(len(rows), len(columns), options, notes) == "columns":
            by_day = [list(cells) for cells in zip(*by_day, strict=True)]
        days = [None] if len(by_day) == 1 else list(default_day_names(len(by_day)))
    times = count_slots(range(len(by_day[0])), [days[0]] * len(by_day[0]), options, notes)
    return [
        Entry(day, None, time.start or 0, time.end, row, column)
        for day, cells in zip(days, by_day, strict=True)
        for time, (row, column) in zip(times, cells, strict=True)
    ]


def _days_in(rows: int, columns: int, options: ReadOptions, notes: list[str]) -> str:
    if options.days_in or rows == 1:
        return options.days_in or "rows"
    per_day = DAY // (options.slot_minutes or DAY)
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
