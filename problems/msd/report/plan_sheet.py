"""The workbook's sheet that planners edit. It has a column per day, and prints by the week."""

from math import ceil
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range

from problems.msd.model.outcome import Outcome
from problems.msd.report import palette
from problems.msd.report.advice import has_many_shifts
from problems.msd.report.horizon import Horizon
from problems.msd.report.sheets import SHIFT_COLUMNS, Row, plan_rows
from problems.msd.report.worksheets import HEADING, TOTAL, add_sheet, column_widths, write_row

__all__ = ["add_plan_sheet"]

_LABELS = len(SHIFT_COLUMNS)
_LONG_NAME = 6  # a day's name with more letters is turned, so that a month fits on the screen
_POINTS_PER_LETTER = 6
# The letters across, and the rows down, that fit on a page of both A4 and Letter.
_PORTRAIT, _LANDSCAPE = (90, 46), (125, 31)
_HEADING_ROWS = 4  # the rows that a turned heading takes beyond its own
_PADDING = 0.75  # the letters that a column takes beyond its width
# How far the print is shrunk at most: for one more week on a page, and for all days or all shifts.
_SCALE_FOR_MORE, _SCALE_FOR_ALL = 0.7, 0.6


def add_plan_sheet(book: Workbook, outcome: Outcome, horizon: Horizon) -> None:
    """Add the sheet named Plan."""
    rows, last = plan_rows(outcome), len(outcome.plan.shifts)
    sheet = add_sheet(book, "Plan", rows, text_columns=3)
    sheet.freeze_panes(1, _LABELS)
    write_row(sheet, last + 1, rows[last + 1], book.add_format(TOTAL))
    total = book.add_format(TOTAL | {"align": "center"})
    for column in range(_LABELS, len(rows[0])) if last else ():
        formula = f"=SUM({xl_range(1, column, last, column)})"
        sheet.write_formula(last + 1, column, formula, total, rows[last + 1][column])
    write_row(sheet, len(rows) - 1, rows[-1], book.add_format({"font_color": palette.MUTED}))
    nobody = book.add_format({"font_color": palette.FAINT})
    is_zero = {"type": "cell", "criteria": "==", "value": 0, "format": nobody}
    sheet.conditional_format(1, _LABELS, max(last, 1), len(rows[0]) - 1, is_zero)
    letters = max(map(len, horizon.whole.names))
    is_turned = horizon.has_weeks and letters > _LONG_NAME
    widths = column_widths(rows)
    if is_turned:
        digits = max(len(str(workers)) for workers in rows[last + 1][_LABELS:])
        widths[_LABELS:] = [max(digits, 3) + 1] * len(horizon.days)
        sheet.set_column(_LABELS, len(widths) - 1, widths[-1])
        sheet.set_row(0, _POINTS_PER_LETTER * min(letters + 1, 25))
    _write_days(book, sheet, rows[: last + 1], horizon, is_turned)
    _paginate(sheet, widths, len(rows), horizon, is_tall=has_many_shifts(outcome))


def _write_days(
    book: Workbook, sheet: Any, rows: list[Row], horizon: Horizon, is_turned: bool
) -> None:
    """Write the days' columns again, with the weekends shaded and a line before each week."""
    starts = {week.first_day for week in horizon.weeks if horizon.has_weeks}
    for day, name in enumerate(horizon.whole.names):
        heading = HEADING | {"align": "center", "rotation": 90 if is_turned else 0}
        cell: dict[str, object] = {"align": "center", "bottom": 1, "bottom_color": palette.GRID}
        if day in starts:
            cell["left"] = 1
        if horizon.is_weekend(day):
            heading["bg_color"], cell["bg_color"] = palette.MUTED, palette.WEEKEND
        column = _LABELS + day
        sheet.write_string(0, column, name, book.add_format(heading))
        sheet.write_column(1, column, [row[column] for row in rows[1:]], book.add_format(cell))


def _paginate(sheet: Any, widths: list[int], rows: int, horizon: Horizon, is_tall: bool) -> None:
    """Put whole weeks on each page, and the shifts on as few pages as stay readable."""
    across, down = _PORTRAIT if is_tall else _LANDSCAPE
    if is_tall:
        sheet.set_portrait()
    padded = [width + _PADDING for width in widths]
    labels = sum(padded[:_LABELS])
    week = max(sum(padded[_LABELS:][week.days]) for week in horizon.weeks)
    weeks = max(int((across / _SCALE_FOR_MORE - labels) // week), 1)
    width = labels + weeks * week
    if sum(padded) * _SCALE_FOR_ALL <= across:
        weeks, width = len(horizon.weeks), sum(padded)
    pages = ceil((rows + _HEADING_ROWS) * _SCALE_FOR_ALL / down)
    fitting_height = down / (rows / pages + _HEADING_ROWS)
    scale = min(across / width, fitting_height, 1)
    sheet.repeat_columns(0, _LABELS - 1)
    sheet.set_v_pagebreaks([_LABELS + first.first_day for first in horizon.weeks[weeks::weeks]])
    # Fitting to a number of pages would override the breaks.
    sheet.set_print_scale(max(int(100 * scale), 10))
