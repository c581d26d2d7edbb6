"""The rows of the plan and trade-off sheets, and their text as CSV."""

import csv
import io
from collections.abc import Iterable

from problems.msd.model.clock import format_clock
from problems.msd.model.outcome import Outcome, TradeOff
from problems.msd.report.breaks import list_breaks
from problems.msd.report.formatting import clock_range

__all__ = ["SHIFT_COLUMNS", "Row", "break_rows", "csv_text", "plan_rows", "tradeoff_rows"]

Row = list[str | float | None]

SHIFT_COLUMNS = ("Type", "Start", "End", "Hours")


def plan_rows(outcome: Outcome) -> list[Row]:
    """Return the sheet that planners edit and `read_plan` takes back."""
    plan, names = outcome.plan, outcome.instance.day_names
    shifts: list[Row] = [
        [row.type, format_clock(row.start), format_clock(row.end), _hours(row.minutes), *row.staff]
        for row in plan
    ]
    workers = [sum(row.staff[day] for row in plan) for day in range(len(names))]
    total: Row = ["Total", None, None, None, *workers]
    return [[*SHIFT_COLUMNS, *names], *shifts, total, *_version_rows(outcome)]


def break_rows(outcome: Outcome) -> list[Row]:
    """Return the table of who goes when, which `read_plan` takes back with the plan."""
    breaks, names = list_breaks(outcome.plan), outcome.instance.day_names
    rows: list[Row] = [["Day", "Shift", "Workers", *breaks.names]]
    for day, lines in breaks.days.items():
        rows += [[names[day], clock_range(row), workers, *times] for row, workers, times in lines]
    return rows


def _version_rows(outcome: Outcome) -> list[Row]:
    return [[], ["format_version", outcome.format_version]]


def tradeoff_rows(tradeoff: TradeOff) -> list[Row]:
    """Return a row of figures per number of shifts."""
    header: Row = ["Shifts", "In use", "Hours short", "Hours in excess", "Cost", "Saving", "Legal"]
    points: list[Row] = [
        [
            row["max_shifts"],
            row["shifts"],
            _hours(row["shortage_minutes"]),
            _hours(row["excess_minutes"]),
            row["cost"],
            row["saving"],
            "yes" if row["legal"] else "no",
        ]
        for row in tradeoff.records()
    ]
    return [header, *points, *_version_rows(tradeoff.outcomes[tradeoff.best])]


def csv_text(rows: Iterable[Row]) -> str:
    """Return the rows as CSV, behind the byte-order mark by which Excel knows UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_escape_formula, row) for row in rows)
    return "\ufeff" + text.getvalue()


def _escape_formula(cell: str | float | None) -> str | float | None:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell


def _hours(minutes: int) -> float:
    return round(minutes / 60, 4) if minutes % 60 else minutes // 60
