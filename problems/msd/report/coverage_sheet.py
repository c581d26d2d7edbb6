"""The workbook's sheet with a row for each slot, and charts of the worst week and day."""

from math import isnan
from typing import Any

from xlsxwriter import Workbook

from problems.msd.demand.service import Service
from problems.msd.model.clock import format_clock
from problems.msd.report import palette
from problems.msd.report.formatting import day_label
from problems.msd.report.horizon import Horizon
from problems.msd.report.periods import Period
from problems.msd.report.sheets import Row
from problems.msd.report.worksheets import SHEET_ROWS, add_sheet, insert_chart, series

__all__ = ["add_coverage_sheet"]

_HEADINGS = ("Day", "Time", "Needed", "Present", "Short", "Excess")
_DAY, _TIME, _NEEDED, _PRESENT, _SHORT, _EXCESS = range(len(_HEADINGS))
_CHART_WIDTH = 900
_CHART_ROWS, _CHART_COLUMNS = 19, 15  # the cells that a chart covers


def add_coverage_sheet(book: Workbook, horizon: Horizon, service: Service | None) -> None:
    """Add the sheet named Coverage, with the `service` in each slot if there are volumes."""
    per_day, slot_minutes = horizon.whole.demand.shape[1], horizon.whole.slot_minutes
    clock = [format_clock(slot * slot_minutes) for slot in range(per_day)]
    rows: list[Row] = [list(_HEADINGS)]
    for day in horizon.days[: (SHEET_ROWS - 1) // per_day]:
        curves = (
            workers[0].tolist() for workers in (day.demand, day.present, day.shortage, day.excess)
        )
        rows += [[day.names[0], *slot] for slot in zip(clock, *curves, strict=True)]
    for heading, values in _service_columns(service).items() if service else ():
        rows[0].append(heading)
        for row, value in zip(rows[1:], values, strict=False):
            row.append(None if isnan(value) else value)
    sheet = add_sheet(book, "Coverage", rows, 2, ["General"] * 6 + ["0.0%"] * 3)
    sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    charts, left = _charted(horizon), len(rows[0]) + 1
    for place, (period, title) in enumerate(charts):
        if period.days.stop * per_day < len(rows):
            cell = 1 + place * _CHART_ROWS, left
            insert_chart(sheet, _chart(book, sheet, period), title, cell, _CHART_WIDTH)
    # A row for each slot would fill dozens of pages, or a thousand for a year.
    sheet.print_area(1, left, len(charts) * _CHART_ROWS, left + _CHART_COLUMNS - 1)
    sheet.fit_to_pages(1, 1)


def _service_columns(service: Service) -> dict[str, list[float]]:
    volumes = service.volumes
    columns: dict[str, Any] = {"Volume": volumes.arrivals, "After shrinkage": service.agents}
    columns["Occupancy"] = service.occupancies
    if volumes.service_level:
        columns["Service level"] = service.levels
    if volumes.patience:
        columns["Hang up"] = service.abandoning
    return {heading: values.round(4).tolist() for heading, values in columns.items()}


def _charted(horizon: Horizon) -> list[tuple[Period, str]]:
    """Return the periods that get a chart, each with its title."""
    week, day = horizon.worst_week, horizon.days_worst_first[0]
    title = f"Workers in week {horizon.week_number(week)}{', the worst' if week.cost else ''}"
    charts = [(week, title if horizon.has_weeks else "Workers")]
    if day.cost and len(horizon.days) > 1:
        charts.append((day, f"Workers on the worst day, {day_label(day.names[0])}"))
    return charts


def _chart(book: Workbook, sheet: Any, period: Period) -> Any:
    days, per_day = period.demand.shape
    slots = range(1 + period.slots.start, 1 + period.slots.stop)
    labels, label_every = (_DAY, per_day) if days > 1 else (_TIME, max(per_day // 12, 1))
    chart, line = book.add_chart({"type": "column"}), book.add_chart({"type": "line"})
    colours = {_PRESENT: palette.COVERED, _SHORT: palette.SHORTAGE, _EXCESS: palette.EXCESS}
    for column, colour in colours.items():
        look = {"fill": {"color": colour}, "gap": 0, "overlap": 100}
        chart.add_series(series(sheet, column, slots, labels) | look)
    needed = series(sheet, _NEEDED, slots, labels)
    line.add_series(needed | {"line": {"color": palette.INK, "width": 1}})
    chart.combine(line)
    axis = {"interval_unit": label_every, "interval_tick": label_every, "major_tick_mark": "none"}
    # LibreOffice ignores the interval, and would run level labels together.
    chart.set_x_axis(axis | {"num_font": {"rotation": -45}})
    chart.show_hidden_data()  # or a filter on the rows would empty the chart
    return chart
