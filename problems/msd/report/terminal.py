"""Tables for a terminal. Every cell is `Text`, so that no name is taken for markup."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from rich import box
from rich.cells import cell_len
from rich.columns import Columns
from rich.console import ConsoleOptions, RenderableType
from rich.padding import Padding
from rich.segment import Segment, Segments
from rich.table import Table
from rich.text import Text

from problems.msd.demand.service import Service
from problems.msd.model.clock import format_length
from problems.msd.model.outcome import Outcome
from problems.msd.model.plan import StaffedShift
from problems.msd.report import formatting
from problems.msd.report.advice import Advice, has_many_shifts
from problems.msd.report.breaks import list_breaks
from problems.msd.report.curve import Curve
from problems.msd.report.formatting import number, printable
from problems.msd.report.horizon import FIGURE_HEADINGS, Horizon, figure_rows
from problems.msd.report.periods import Period
from problems.msd.report.rich_text import as_line, as_lines
from problems.msd.report.service import service_sentences, service_table

__all__ = ["advice_lines", "curve_tables", "plan_tables"]

_GAP = 3  # characters between two columns
_MOST_ROWS = 150  # of staffing, in all weeks together: more would bury everything else
_MOST_BREAK_GROUPS = 300
_WORST_DAYS = 5
_SHORTEST_BARS, _LONGEST_BARS = 4, 30


def plan_tables(outcome: Outcome, options: ConsoleOptions) -> Iterator[RenderableType]:
    """Yield the shifts by day, an overview of any weeks, the cost, and what else is known."""
    horizon = Horizon(outcome)
    if outcome.instance.name:
        yield as_line(outcome.instance.name, "bold")
    yield as_line(formatting.horizon_sentence(outcome.instance), "dim")
    yield from _shifts(outcome, horizon, options.max_width)
    if outcome.plan.has_breaks:
        yield from _breaks(outcome)
    if horizon.has_weeks:
        yield from _overview(horizon)
    if outcome.service:
        yield from _service(outcome.service, horizon)
    yield _cost(outcome)
    yield as_line(formatting.fit_sentence(outcome))
    yield from (as_line(sentence, "yellow") for sentence in formatting.cause_sentences(outcome))
    if outcome.service:
        yield from map(as_line, service_sentences(outcome.service))
    if outcome.proof:
        yield as_line(formatting.proof_sentence(outcome), "green" if outcome.proof.optimal else "")
    if outcome.search:
        yield as_line(formatting.search_sentence(outcome), "dim")


def curve_tables(curve: Curve, options: ConsoleOptions) -> Iterator[RenderableType]:
    """Yield a row per number of shifts, with the curve as bars beside it."""
    table = _table(*curve.headings)
    table.add_column(overflow="fold")
    table.collapse_padding = True  # narrower gaps leave room for the bars in 80 columns
    columns = zip(curve.headings, *(point.cells for point in curve.points), strict=True)
    figures = sum(_width([*heading.split(" ", 1), *cells]) - 1 for heading, *cells in columns)
    room = options.max_width - figures - _GAP - 1
    tallest = max(point.height for point in curve.points) or 1
    longest = max(min(room, _LONGEST_BARS), _SHORTEST_BARS)
    mark = "#" if options.ascii_only else "█"
    for point in curve.points:
        bar = mark * round(longest * point.height / tallest)
        # A note stands right behind its bar, and may wrap, as the long bars seldom have one.
        noted = Text.assemble((bar, "blue"), " " if bar else "", point.note)
        is_marked = point.shifts in (curve.chosen, curve.knee)
        table.add_row(*map(as_line, point.cells), noted, style="bold" if is_marked else None)
    yield Text()
    yield as_line("What does one more shift buy?", "bold")
    yield as_line(f"The bars show the {curve.label.lower()}.", "dim")
    yield table
    yield from map(as_line, curve.sentences())


def advice_lines(advice: Advice) -> Iterator[RenderableType]:
    """Yield the advice. Its commands are not wrapped, so that they can be copied."""
    yield Text()
    yield as_line(f"{advice.heading}. {advice.reason}", "yellow")
    for purpose, command in advice.commands.items():
        yield as_line(f"{purpose}:")
        yield Segments([Segment(f"  {printable(command)}\n")])


def _shifts(outcome: Outcome, horizon: Horizon, width: int) -> Iterator[RenderableType]:
    """Yield the staffing of each week or, if that is too long to read, a list of the shifts."""
    rows = [row for row in outcome.plan if any(row.staff)]
    if not horizon.has_weeks:
        yield from _staffing(rows, horizon.whole, width)
    elif len(rows) * len(horizon.weeks) <= _MOST_ROWS:
        yield Text()
        for place, week in enumerate(horizon.weeks, 1):
            yield as_line(f"Week {place}: {formatting.span(week.names)}", "bold")
            yield from _staffing(rows, week, width)
    else:
        yield Text()
        yield as_line("The shifts", "bold")
        yield as_line("For their staff on each day, add -o plan.xlsx or -o plan.html.", "dim")
        yield _shift_list(rows) if has_many_shifts(outcome) else _shift_totals(rows)


def _shift_list(rows: list[StaffedShift]) -> RenderableType:
    names = [as_line(f"{row.type} {formatting.clock_range(row)}") for row in rows]
    return Padding(Columns(names, padding=(0, _GAP), column_first=True), (1, 2), expand=False)


def _shift_totals(rows: list[StaffedShift]) -> Table:
    table = _table("Type", "Shift", "Length", "Fewest a day", "Most a day", "Hours", labels=2)
    worked = formatting.hours_column([sum(row.staff) * row.minutes for row in rows])
    for row, hours in zip(rows, worked, strict=True):
        shift = row.type, formatting.clock_range(row), format_length(row.minutes)
        table.add_row(*map(as_line, (*shift, str(min(row.staff)), str(max(row.staff)), hours)))
    return table


def _staffing(rows: list[StaffedShift], week: Period, width: int) -> Iterator[Table]:
    """Yield the table of a week, or several where the terminal is too narrow for it."""
    labels = [
        ["Type", *(row.type for row in rows), "Workers"],
        ["Shift", *map(formatting.clock_range, rows), ""],
        ["Length", *(format_length(row.minutes) for row in rows), ""],
    ]
    days = []
    for day, name in enumerate(week.names, week.first_day):
        staff = [row.staff[day] for row in rows]
        days.append([name, *(str(workers or "-") for workers in staff), str(sum(staff))])
    room = width - 1 - sum(map(_width, labels))
    if room < 7 * max(map(_width, days)):
        days = [[_on_two_lines(name), *cells] for name, *cells in days]
    at_once = max(room // max(map(_width, days)), 1)
    for first in range(0, len(days), at_once):
        columns = [*labels, *days[first : first + at_once]]
        table = _table(show_footer=True)
        for index, (heading, *_, total) in enumerate(columns):
            table.add_column(
                as_lines(heading),
                as_line(total),
                justify="left" if index < 2 else "right",
                overflow="fold",
            )
        for cells in zip(*(column[1:-1] for column in columns), strict=True):
            table.add_row(*map(as_line, cells))
        yield table


def _on_two_lines(name: str) -> str:
    """Narrow a day's heading. Of a date the day will do, as the dates stand above the table."""
    weekday = formatting.weekday_of_date(name)
    return f"{weekday}\n{name[-2:]}" if weekday else name.replace(" ", "\n", 1)


def _breaks(outcome: Outcome) -> Iterator[RenderableType]:
    """Yield a row for each shift and day, which says how many go at which times."""
    whole = list_breaks(outcome.plan)
    shown = whole.first_days(_MOST_BREAK_GROUPS)
    yield as_line(f"Breaks: {' + '.join(whole.names)}", "bold")
    if len(shown.days) < len(whole.days):
        yield as_line("For those of all days, add -o plan.xlsx.", "dim")
    table = _table("Day", "Shift", "Workers", labels=3)
    for day, lines in shown.days.items():
        for place, (shift, own) in enumerate(groupby(lines, lambda line: line.shift)):
            groups = (f"{n} at {'+'.join(filter(None, times))}" for _, n, times in own)
            name = "" if place else outcome.instance.day_names[day]
            table.add_row(*map(as_line, (name, formatting.clock_range(shift), ", ".join(groups))))
    yield table


def _service(service: Service, horizon: Horizon) -> Iterator[RenderableType]:
    periods = horizon.weeks if horizon.has_weeks else horizon.days
    columns = service_table(service, periods)
    table = _table("Week from" if horizon.has_weeks else "Day", *columns, labels=1)
    for period, *cells in zip(periods, *columns.values(), strict=True):
        table.add_row(*map(as_line, (formatting.day_label(period.names[0]), *cells)))
    yield as_line("Service", "bold")
    yield as_line("For each slot, add -o plan.html or -o plan.xlsx.", "dim")
    yield table


def _overview(horizon: Horizon) -> Iterator[RenderableType]:
    yield as_line("Week by week", "bold")
    yield _figures(horizon, horizon.weeks, "From")
    if worst := horizon.worst_days(_WORST_DAYS):
        yield as_line("The worst days", "bold")
        yield _figures(horizon, worst, "Day")


def _figures(horizon: Horizon, periods: list[Period], heading: str) -> Table:
    table = _table("Week", heading, *FIGURE_HEADINGS, labels=2)
    for period, cells in zip(periods, figure_rows(periods), strict=True):
        labels = str(horizon.week_number(period)), formatting.day_label(period.names[0])
        table.add_row(*map(as_line, (*labels, *cells)))
    return table


def _cost(outcome: Outcome) -> Table:
    table = _table(show_footer=True)
    table.add_column("Part", "Cost", overflow="fold")
    table.add_column("Amount", justify="right", overflow="fold")
    table.add_column(overflow="fold")
    table.add_column("Weight", justify="right", overflow="fold")
    table.add_column("Weighted", number(outcome.cost), justify="right", overflow="fold")
    for part in formatting.cost_parts(outcome):
        cells = part.name, number(part.amount), part.unit, number(part.weight), number(part.cost)
        table.add_row(*map(as_line, cells))
    return table


def _table(*headings: str, labels: int = 0, show_footer: bool = False) -> Table:
    """Return a table whose columns hold figures, but for the first `labels` of them."""
    table = Table(box=box.SIMPLE, show_footer=show_footer, highlight=False)
    for index, heading in enumerate(headings):
        table.add_column(
            Text(heading.replace(" ", "\n", 1)),
            justify="left" if index < labels else "right",
            overflow="fold",
        )
    return table


def _width(column: Sequence[str]) -> int:
    return max(cell_len(printable(line)) for cell in column for line in cell.split("\n")) + _GAP
