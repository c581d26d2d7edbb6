"""The plan as an Excel workbook: a sheet to edit, and sheets of figures with charts."""

import io
from itertools import pairwise
from math import ceil
from typing import Any

from xlsxwriter import Workbook

from problems.msd.model.limits import check_limit
from problems.msd.model.outcome import Outcome
from problems.msd.report import formatting, palette
from problems.msd.report.advice import Advice
from problems.msd.report.coverage_sheet import add_coverage_sheet
from problems.msd.report.curve import Curve
from problems.msd.report.horizon import FIGURE_HEADINGS, Horizon
from problems.msd.report.periods import Period
from problems.msd.report.plan_sheet import add_plan_sheet
from problems.msd.report.service import service_sentences
from problems.msd.report.sheets import Row, break_rows, tradeoff_rows
from problems.msd.report.worksheets import (
    HEADING,
    SHEET_ROWS,
    TOTAL,
    add_sheet,
    column_widths,
    insert_chart,
    series,
    write_row,
)

__all__ = ["workbook_bytes"]

_HOURS, _SHARE, _COST = "#,##0.00", "0.0%", "[<100]General;#,##0"
_AMOUNT = "[<10000]General;#,##0"  # as `formatting.grouped` writes it
_CHART_WIDTH = 720  # in pixels: about as wide as the table above it
_ROWS_ABOVE_CHART = 56  # on one printed page: with more, the print would be too small
_LABEL_LETTERS, _SUMMARY_LETTERS, _LINE_POINTS = 44, 100, 15
_DAYS_NAMED, _DAYS_PRINTED = 3, 42


def workbook_bytes(outcome: Outcome, curve: Curve | None, advice: Advice | None) -> bytes:
    """Return the .xlsx file."""
    file, horizon = io.BytesIO(), Horizon(outcome)
    with Workbook(file, {"in_memory": True}) as book:
        add_plan_sheet(book, outcome, horizon)
        if outcome.plan.has_breaks:
            _add_breaks(book, outcome)
        _add_summary(book, outcome, _sentences(outcome, horizon, curve, advice))
        add_coverage_sheet(book, horizon, outcome.service)
        if curve:
            _add_tradeoff(book, curve)
        if horizon.has_weeks:
            _add_weeks(book, horizon)
            _add_days(book, horizon)
    return file.getvalue()


def _sentences(
    outcome: Outcome, horizon: Horizon, curve: Curve | None, advice: Advice | None
) -> list[str]:
    worst = [formatting.day_label(day.names[0]) for day in horizon.worst_days(_DAYS_NAMED)]
    sentences = [
        outcome.instance.name,
        formatting.horizon_sentence(outcome.instance),
        formatting.fit_sentence(outcome),
        *formatting.cause_sentences(outcome),
        *(service_sentences(outcome.service) if outcome.service else ()),
        formatting.proof_sentence(outcome),
        *outcome.broken_rules,
        f"The worst days: {', '.join(worst)}." if worst and horizon.has_weeks else "",
        *(curve.findings() if curve else ()),
        *(advice.lines() if advice else ()),
        "These figures do not follow edits to the Plan sheet. For new ones, run msd check.",
    ]
    return [sentence for sentence in sentences if sentence]


def _add_breaks(book: Workbook, outcome: Outcome) -> None:
    rows = break_rows(outcome)
    check_limit(len(rows), SHEET_ROWS, "rows of breaks", "Write a .json or .csv file.")
    sheet = add_sheet(book, "Breaks", rows, text_columns=2)
    sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    sheet.set_portrait()


def _add_summary(book: Workbook, outcome: Outcome, sentences: list[str]) -> None:
    rows: list[Row] = [["Part", "Amount", "Unit", "Weight", "Weighted"]]
    rows += [list(part) for part in formatting.cost_parts(outcome)]
    cost_row, columns = len(rows), len(rows[0])
    rows += [["Cost", None, None, None, outcome.cost], []]
    rows += [[label, _hours(minutes)] for label, minutes in formatting.totals(outcome).items()]
    sheet = add_sheet(book, "Summary", rows, 1, [_AMOUNT, "General", "General", _AMOUNT])
    write_row(sheet, cost_row, rows[cost_row], book.add_format(TOTAL | {"num_format": _AMOUNT}))
    sheet.set_column(0, 0, _LABEL_LETTERS)
    sheet.fit_to_pages(1, 0)
    headlines = outcome.instance.name, formatting.fit_sentence(outcome)
    for index, sentence in enumerate(sentences, len(rows) + 1):
        look = {"text_wrap": True, "valign": "top", "bold": sentence in headlines}
        wrapped = book.add_format(look)
        sheet.merge_range(index, 0, index, columns - 1, "", wrapped)
        write_row(sheet, index, [sentence], wrapped)
        # No spreadsheet program fits a row to the text of merged cells.
        sheet.set_row(index, _LINE_POINTS * ceil(len(sentence) / _SUMMARY_LETTERS))


def _add_tradeoff(book: Workbook, curve: Curve) -> None:
    rows, numbers = tradeoff_rows(curve.tradeoff), list(curve.tradeoff.outcomes)
    notes = {point.shifts: point.note for point in curve.points}
    for fewer, more in pairwise(list(notes)):
        if more > fewer + 1:
            notes[more] = ", ".join(filter(None, [notes[more], f"saving since {fewer}"]))
    rows[0].append("Note")
    for index, shifts in enumerate(numbers, 1):
        rows[index].append(notes.get(shifts) or None)
    sheet = add_sheet(book, "Trade-off", rows, 0, ["0", "0", _HOURS, _HOURS, _COST, _COST])
    beside = book.add_format({"align": "left", "indent": 1})
    sheet.set_column(len(rows[0]) - 1, len(rows[0]) - 1, column_widths(rows)[-1], beside)
    sheet.write_string(0, len(rows[0]) - 1, "Note", book.add_format(HEADING | {"indent": 1}))
    bold = {"type": "no_errors", "format": book.add_format({"bold": True})}
    for index, shifts in enumerate(numbers, 1):
        if shifts in (curve.knee, curve.chosen):
            sheet.conditional_format(index, 0, index, len(rows[0]) - 1, bold)
        if shifts not in notes:
            sheet.set_row(index, options={"hidden": True})  # which hides it from the chart too
    chart = _stacked_chart(book, sheet, 2, len(numbers), "Shifts")
    title = "Hours short and in excess" + (f": the knee is at {curve.knee}" if curve.knee else "")
    _put_below(sheet, chart, title, len(rows), shown=len(notes))


def _add_weeks(book: Workbook, horizon: Horizon) -> None:
    labels: list[Row] = [[horizon.week_number(w), w.names[0], w.names[-1]] for w in horizon.weeks]
    sheet = _add_figures(book, "Weeks", ["Week", "From", "To"], labels, horizon.weeks)
    chart = _stacked_chart(book, sheet, 4, len(labels), "Week")
    _put_below(sheet, chart, "Hours short and in excess", len(labels) + 1, shown=len(labels))


def _add_days(book: Workbook, horizon: Horizon) -> None:
    days = horizon.days_worst_first
    labels: list[Row] = [
        [rank, formatting.day_label(day.names[0]), horizon.week_number(day)]
        for rank, day in enumerate(days, 1)
    ]
    sheet = _add_figures(book, "Worst days", ["Rank", "Day", "Week"], labels, days)
    sheet.set_portrait()
    sheet.fit_to_pages(1, 0)
    sheet.print_area(0, 0, min(len(days), _DAYS_PRINTED), len(labels[0]) + len(FIGURE_HEADINGS))


def _add_figures(
    book: Workbook, name: str, headings: Row, labels: list[Row], periods: list[Period]
) -> Any:
    """Add a sheet with the hours of each of `periods` behind its labels, and bars in the cells."""
    rows: list[Row] = [[*headings, *FIGURE_HEADINGS, "Cost"]]
    for row, period in zip(labels, periods, strict=True):
        share = formatting.covered_fraction(period.totals.needed, period.totals.short)
        rows.append([*row, *map(_hours, period.totals), share, period.cost])
    sheet = add_sheet(book, name, rows, len(headings), [_HOURS, _HOURS, _HOURS, _SHARE, _COST])
    longest = max(max(period.totals.short, period.totals.excess) for period in periods) / 60
    scale = {"min_type": "num", "min_value": 0, "max_type": "num", "max_value": longest or 1}
    for column, colour in enumerate([palette.SHORTAGE_TINT, palette.EXCESS], len(headings) + 1):
        bars = {"type": "data_bar", "bar_color": colour}
        sheet.conditional_format(1, column, len(periods), column, bars | scale)
    return sheet


def _stacked_chart(book: Workbook, sheet: Any, column: int, rows: int, axis_name: str) -> Any:
    """Return a chart of the shortage in `column`, under the excess in the next."""
    chart = book.add_chart({"type": "column", "subtype": "stacked"})
    for place, colour in enumerate([palette.SHORTAGE, palette.EXCESS], column):
        look = {"fill": {"color": colour}, "gap": 50}
        chart.add_series(series(sheet, place, range(1, rows + 1)) | look)
    chart.set_x_axis({"name": axis_name})
    return chart


def _put_below(sheet: Any, chart: Any, title: str, rows: int, shown: int) -> None:
    """Put `chart` below a table of `rows` rows, and print both on one page if few are `shown`."""
    insert_chart(sheet, chart, title, (rows + 1, 0), _CHART_WIDTH)
    sheet.set_portrait()
    sheet.fit_to_pages(1, ceil(shown / _ROWS_ABOVE_CHART))


def _hours(minutes: int) -> float:
    return round(minutes / 60, 2)
