"""From the entries of a table to its demand by slot."""

from dataclasses import replace

import numpy as np

from easylocal.errors import InputError
from problems.msd.demand.units import Ratio
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.parsed import ParsedInstance
from problems.msd.formats.tables.cells.table import Table
from problems.msd.formats.tables.meaning.day_order import Calendar, order_days
from problems.msd.formats.tables.meaning.daylight_saving import adjust_for_daylight_saving
from problems.msd.formats.tables.meaning.entries import Entry, read_workers
from problems.msd.formats.tables.meaning.handle_times import HandleTimes
from problems.msd.formats.tables.meaning.intervals import starts_and_ends
from problems.msd.formats.tables.meaning.overlaps import resolve_overlaps
from problems.msd.formats.timeline import Spans, spans_to_slots
from problems.msd.model.clock import DAY
from problems.msd.model.days import default_day_names
from problems.msd.model.limits import MAX_DAYS, MAX_VOLUME, check_limit

__all__ = ["fill_slots"]


def fill_slots(
    table: Table,
    entries: list[Entry],
    options: ReadOptions,
    cyclic: bool,
    notes: list[str],
    handle_times: HandleTimes | None = None,
) -> ParsedInstance:
    """Return the demand of `entries`. If `cyclic`, the last night may run into the first day."""
    entries = _without_closing_midnight(table, entries)

    def place(index: int) -> str:
        return table.place(entries[index].row, entries[index].column)

    firsts: dict[tuple[str, int | None], int] = {}
    for index, entry in enumerate(entries):
        firsts.setdefault((entry.day or "", entry.week), index)
    check_limit(len(firsts), 2 * MAX_DAYS, "names of days", "Plan a shorter period.")
    if entries[0].day is None:
        calendar = Calendar([0] * len(firsts), default_day_names, has_weeks=False)
    else:
        where = list(firsts.values())
        calendar = order_days(list(firsts), options.date_order, lambda n: place(where[n]), notes)
    position = dict(zip(firsts, calendar.positions, strict=True))
    days = np.array([position[entry.day or "", entry.week] for entry in entries], np.int64)

    workers = read_workers(table, entries, options, notes)
    start, end = starts_and_ends(entries, days, options, place, notes)
    count = int(days.max()) + 1
    if entries[0].day is None and start.max() - start.min() >= DAY:
        count = -(-int(end.max() - start.min()) // DAY)  # periods that run on through the days
    check_limit(count, MAX_DAYS, "days", "Plan a shorter period.")
    spans = Spans(days * DAY + start, days * DAY + end, workers, place)
    if options.volume is None:
        return _lay_out(spans, calendar, count, options, cyclic, notes)

    if (wrong := ~((workers >= 0) & (workers <= MAX_VOLUME))).any():
        raise InputError(
            f"{place(int(wrong.argmax()))}: the volume is {workers[wrong][0]:.12g}. "
            f"Give a number from 0 to the limit of {MAX_VOLUME:,}."
        )
    is_at_a_time = (
        options.per_worker is not None and not Ratio.parse(str(options.per_worker)).per_hour
    )
    rates = replace(spans, workers=workers / (1 if is_at_a_time else end - start), is_rate=True)
    parsed = _lay_out(rates, calendar, count, options, cyclic, notes)
    if handle_times:  # as work, so that the handle times of volumes that are added up are weighted
        work = replace(
            rates, workers=rates.workers * handle_times.seconds(table, entries, workers, notes)
        )
        by_slot = _lay_out(work, calendar, count, options, cyclic, []).demand
        parsed.handle_times = (by_slot / np.where(parsed.demand > 0, parsed.demand, 1)).round(9)
    parsed.demand = (parsed.demand * (1 if is_at_a_time else parsed.slot_minutes)).round(12)
    parsed.holds_volumes = True
    return parsed


def _lay_out(
    spans: Spans,
    calendar: Calendar,
    count: int,
    options: ReadOptions,
    cyclic: bool,
    notes: list[str],
) -> ParsedInstance:
    """Return the amounts of spans by slot, over `count` days or as many as the last night needs."""
    if calendar.first_date:
        spans = adjust_for_daylight_saving(spans, calendar.first_date, notes)

    if spans.end.max() > count * DAY:
        last, following = calendar.names(count + 1)[-2:]
        if not cyclic or (calendar.has_weeks and count % 7):
            notes.append(f"The night of {last} runs past midnight: added {following} for it.")
            count = -(-int(spans.end.max()) // DAY)
        else:
            notes.append(
                f"The night of {last} runs past midnight, into the first day of the cycle."
            )
    elif cyclic and calendar.has_weeks and count % 7 and count > 1:
        notes.append(
            f"The {count} days make no whole weeks, yet the last night is taken to run into the "
            "first day. --non-cyclic ends the plan at the last midnight."
        )
    names = calendar.names(count)
    spans = resolve_overlaps(spans, names, options.overlap, notes)
    return ParsedInstance(*spans_to_slots(spans, names, notes, options.slot_minutes), names)


def _without_closing_midnight(table: Table, entries: list[Entry]) -> list[Entry]:
    """Drop an empty 24:00 that only closes a list of times from 00:00."""
    if not any(entry.start == 0 for entry in entries):
        return entries
    return [e for e in entries if e.start != DAY or e.end or table.rows[e.row][e.column] != ""]
