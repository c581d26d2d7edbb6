"""Tables and charts on a sheet of a workbook, set up for the screen and for paper."""

from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter import Workbook

from problems.msd.report import palette
from problems.msd.report.sheets import Row

__all__ = [
    "HEADING",
    "SHEET_ROWS",
    "TOTAL",
    "add_sheet",
    "column_widths",
    "insert_chart",
    "series",
    "write_row",
]

HEADING = {"bold": True, "font_color": "white", "bg_color": palette.INK}
TOTAL = {"bold": True, "top": 1}
SHEET_ROWS = 1_048_576  # all that Excel has

_CHART_HEIGHT = 360


def add_sheet(
    book: Workbook,
    name: str,
    rows: list[Row],
    text_columns: int,
    number_formats: Sequence[str] = (),
) -> Any:
    """Add a sheet of `rows`. The first row is the heading, which stays in view and on each page.

    The first `text_columns` are aligned left. The rest are aligned right, and take the
    `number_formats` in turn.
    """
    sheet = book.add_worksheet(name)
    formats = dict(enumerate(number_formats, text_columns))
    for column, (heading, width) in enumerate(zip(rows[0], column_widths(rows), strict=True)):
        align = {"align": "left" if column < text_columns else "right"}
        sheet.write_string(0, column, heading, book.add_format(HEADING | align))
        style = align | {"num_format": formats.get(column, "General")}
        sheet.set_column(column, column, width, book.add_format(style))
    for index, row in enumerate(rows[1:], 1):
        write_row(sheet, index, row)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.set_footer("&L&A&RPage &P of &N")
    return sheet


def column_widths(rows: list[Row]) -> list[int]:
    """Return the width in characters that suits each column."""
    widest = (
        max(_letters(row[column]) for row in rows[:200] if column < len(row))
        for column in range(len(rows[0]))
    )
    return [min(max(letters + 3, 7), 40) for letters in widest]


def _letters(cell: str | float | None) -> int:
    """A number in too narrow a column shows as ###, so its separators of thousands count too."""
    return len(f"{cell:,}" if isinstance(cell, int | float) else cell or "")


def write_row(sheet: Any, index: int, row: Iterable[str | float | None], style: Any = None) -> None:
    """Write cells from the first column on, with text kept as text."""
    for column, cell in enumerate(row):
        # Plain `write` would turn text like =1+1 into a formula, and an address into a link.
        write = sheet.write_string if isinstance(cell, str) else sheet.write
        write(index, column, cell, style)


def series(sheet: Any, column: int, rows: range, label_column: int = 0) -> dict[str, object]:
    """Describe the `rows` of a column for a chart, under the name in its heading."""
    return {
        "name": [sheet.name, 0, column],
        "categories": [sheet.name, rows[0], label_column, rows[-1], label_column],
        "values": [sheet.name, rows[0], column, rows[-1], column],
    }


def insert_chart(sheet: Any, chart: Any, title: str, cell: tuple[int, int], width: int) -> None:
    """Give `chart` its title, the common look and a width in pixels, and put it at `cell`."""
    chart.set_title({"name": title, "name_font": {"size": 12}})
    chart.set_legend({"position": "bottom"})
    grid = {"visible": True, "line": {"color": palette.GRID}}
    chart.set_y_axis({"major_gridlines": grid, "num_format": "General"})
    chart.set_size({"width": width, "height": _CHART_HEIGHT})
    # The chart keeps its size and place when rows are hidden or filtered.
    sheet.insert_chart(*cell, chart, {"object_position": 3})
