"""The plan as an Excel workbook: a sheet to edit, and sheets of figures with charts."""

import io
from collections.abc import Iterable
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range

from problems.msd.model.clock import format_clock
from problems.msd.model.outcome import Outcome
from problems.msd.report import formatting, palette
from problems.msd.report.curve import Curve
from problems.msd.report.periods import Period
from problems.msd.report.sheets import SHIFT_COLUMNS, Row, plan_rows, tradeoff_rows

__all__ = ["workbook_bytes"]

_SHEET_ROWS = 1_048_576  # all that Excel has
_CHART_SIZE = {"width": 900, "height": 360}


def workbook_bytes(outcome: Outcome, curve: Curve | None) -> bytes:
    """Return the .xlsx file."""
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        _add_plan(book, outcome)
        _add_summary(book, outcome)
        _add_coverage(book, Period.of(outcome))
        if curve:
            _add_tradeoff(book, curve)
    return file.getvalue()


def _add_plan(book: Workbook, outcome: Outcome) -> None:
    rows, labels = plan_rows(outcome), len(SHIFT_COLUMNS)
    sheet = _add_sheet(book, "Plan", rows, text_columns=3)
    sheet.freeze_panes(1, labels)
    last = len(outcome.plan.shifts)
    total = book.add_format({"bold": True, "top": 1})
    _write_row(sheet, last + 1, rows[last + 1], total)
    for column in range(labels, len(rows[0])) if last else ():
        formula = f"=SUM({xl_range(1, column, last, column)})"
        sheet.write_formula(last + 1, column, formula, total, rows[last + 1][column])
    _write_row(sheet, len(rows) - 1, rows[-1], book.add_format({"font_color": palette.MUTED}))


def _add_summary(book: Workbook, outcome: Outcome) -> None:
    rows: list[Row] = [["Part", "Amount", "Unit", "Weight", "Weighted"]]
    rows += [list(part) for part in formatting.cost_parts(outcome)]
    rows += [["Cost", None, None, None, outcome.cost], []]
    rows += [[label, value] for label, value in formatting.totals(outcome).items()]
    sheet = _add_sheet(book, "Summary", rows, text_columns=1)
    sentences = [
        outcome.instance.name,
        formatting.horizon_sentence(outcome.instance),
        formatting.fit_sentence(outcome),
        formatting.proof_sentence(outcome),
        *outcome.broken_rules,
        "These figures do not follow edits to the Plan sheet. For new ones, run msd check.",
    ]
    for index, sentence in enumerate(filter(None, sentences), len(rows) + 1):
        _write_row(sheet, index, [sentence])


def _add_coverage(book: Workbook, period: Period) -> None:
    per_day = period.demand.shape[1]
    clock = [format_clock(slot * period.slot_minutes) for slot in range(per_day)]
    rows: list[Row] = [["Day", "Time", "Needed", "Present", "Short", "Excess"]]
    for day in period.split(1)[: (_SHEET_ROWS - 1) // per_day]:
        curves = (
            workers[0].tolist() for workers in (day.demand, day.present, day.shortage, day.excess)
        )
        rows += [[day.names[0], *slot] for slot in zip(clock, *curves, strict=True)]
    sheet = _add_sheet(book, "Coverage", rows, text_columns=2)
    last = min(len(period.names), 7) * per_day
    chart, line = book.add_chart({"type": "column"}), book.add_chart({"type": "line"})
    chart.add_series(_series(sheet, 3, last) | {"fill": {"color": palette.COVERED}, "gap": 0})
    line.add_series(_series(sheet, 2, last) | {"line": {"color": palette.INK, "width": 1.25}})
    chart.combine(line)
    chart.set_x_axis({"interval_unit": per_day, "interval_tick": per_day})
    title = "Workers, first week" if len(period.names) > 7 else "Workers"
    _insert_chart(sheet, chart, title, column=7)


def _add_tradeoff(book: Workbook, curve: Curve) -> None:
    sheet = _add_sheet(book, "Trade-off", tradeoff_rows(curve.tradeoff), text_columns=0)
    chart = book.add_chart({"type": "column", "subtype": "stacked"})
    for column, colour in [(2, palette.SHORTAGE), (3, palette.EXCESS)]:
        chart.add_series(_series(sheet, column, len(curve.points)) | {"fill": {"color": colour}})
    chart.set_x_axis({"name": "Shifts"})
    _insert_chart(sheet, chart, "What does one more shift buy?", column=8)


def _add_sheet(book: Workbook, name: str, rows: list[Row], text_columns: int) -> Any:
    sheet = book.add_worksheet(name)
    style = {"bold": True, "font_color": "white", "bg_color": palette.INK}
    left, right = book.add_format(style), book.add_format(style | {"align": "right"})
    for column, heading in enumerate(rows[0]):
        sheet.write_string(0, column, heading, left if column < text_columns else right)
        widest = max(len(str(row[column])) for row in rows[:200] if column < len(row))
        sheet.set_column(column, column, min(max(widest + 2, 7), 40))
    for index, row in enumerate(rows[1:], 1):
        _write_row(sheet, index, row)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    return sheet


def _write_row(
    sheet: Any, index: int, row: Iterable[str | float | None], style: Any = None
) -> None:
    for column, cell in enumerate(row):
        # Plain `write` would turn text like =1+1 into a formula, and an address into a link.
        write = sheet.write_string if isinstance(cell, str) else sheet.write
        write(index, column, cell, style)


def _series(sheet: Any, column: int, last_row: int) -> dict[str, object]:
    return {
        "name": [sheet.name, 0, column],
        "categories": [sheet.name, 1, 0, last_row, 0],
        "values": [sheet.name, 1, column, last_row, column],
    }


def _insert_chart(sheet: Any, chart: Any, title: str, column: int) -> None:
    chart.set_title({"name": title, "name_font": {"size": 12}})
    chart.set_legend({"position": "bottom"})
    chart.set_size(_CHART_SIZE)
    sheet.insert_chart(1, column, chart)
