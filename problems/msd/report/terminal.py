"""Tables for a terminal. Every cell is `Text`, so that no name is taken for markup."""

from collections.abc import Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import ConsoleOptions, RenderableType
from rich.table import Table
from rich.text import Text

from problems.msd.model.clock import format_length
from problems.msd.model.outcome import Outcome
from problems.msd.report import formatting
from problems.msd.report.curve import Curve
from problems.msd.report.formatting import number, printable

__all__ = ["curve_tables", "plan_tables"]

_GAP = 3  # characters between two columns
_FIGURES = 54  # characters that the trade-off's columns of figures usually take


def plan_tables(outcome: Outcome, options: ConsoleOptions) -> Iterator[RenderableType]:
    """Yield the shifts by day, the cost in its parts, and what is known about the plan."""
    if outcome.instance.name:
        yield _text(outcome.instance.name, "bold")
    yield _text(formatting.horizon_sentence(outcome.instance), "dim")
    yield from _staffing(outcome, options.max_width)
    yield _cost(outcome)
    yield _text(formatting.fit_sentence(outcome))
    if outcome.proof:
        yield _text(formatting.proof_sentence(outcome), "green" if outcome.proof.optimal else "")
    if outcome.search:
        yield _text(formatting.search_sentence(outcome), "dim")


def curve_tables(curve: Curve, options: ConsoleOptions) -> Iterator[RenderableType]:
    """Yield a row per number of shifts, with the curve as bars beside it."""
    table = _table()
    for heading in curve.headings:
        table.add_column(Text(heading.replace(" ", "\n", 1)), justify="right", no_wrap=True)
    table.add_column(overflow="fold")
    table.add_column(overflow="fold")
    room = options.max_width - _FIGURES - _width([point.note for point in curve.points])
    longest = min(max(room, 4), 30)
    tallest = max(point.height for point in curve.points) or 1
    mark = "#" if options.ascii_only else "█"
    for point in curve.points:
        bar = _text(mark * round(longest * point.height / tallest), "blue")
        cells = [*map(_text, point.cells), bar, _text(point.note)]
        table.add_row(*cells, style="bold" if point.shifts == curve.chosen else None)
    yield _text("What does one more shift buy?", "bold")
    yield _text(f"The bars show the {curve.label.lower()}.", "dim")
    yield table


def _staffing(outcome: Outcome, width: int) -> Iterator[Table]:
    """Yield a table per week, or per fewer days where the terminal is too narrow for seven."""
    rows = [row for row in outcome.plan if any(row.staff)]
    labels = [
        ["Type", *(row.type for row in rows), "Workers"],
        ["Shift", *map(formatting.clock_range, rows), ""],
        ["Length", *(format_length(row.minutes) for row in rows), ""],
    ]
    days = []
    for day, name in enumerate(outcome.instance.day_names):
        staff = [row.staff[day] for row in rows]
        days.append([name, *(str(workers or "-") for workers in staff), str(sum(staff))])
    room = width - 1 - sum(map(_width, labels))
    at_once = min(max(room // max(map(_width, days)), 1), 7)
    for first in range(0, len(days), at_once):
        columns = [*labels, *days[first : first + at_once]]
        table = _table(show_footer=True)
        for index, (heading, *_, total) in enumerate(columns):
            table.add_column(
                _text(heading),
                _text(total),
                justify="left" if index < 2 else "right",
                overflow="fold",
            )
        for cells in zip(*(column[1:-1] for column in columns), strict=True):
            table.add_row(*map(_text, cells))
        yield table


def _cost(outcome: Outcome) -> Table:
    table = _table(show_footer=True)
    table.add_column("Part", "Cost", overflow="fold")
    table.add_column("Amount", justify="right", overflow="fold")
    table.add_column(overflow="fold")
    table.add_column("Weight", justify="right", overflow="fold")
    table.add_column("Weighted", number(outcome.cost), justify="right", overflow="fold")
    for part in formatting.cost_parts(outcome):
        cells = part.name, number(part.amount), part.unit, number(part.weight), number(part.cost)
        table.add_row(*map(_text, cells))
    return table


def _table(show_footer: bool = False) -> Table:
    return Table(box=box.SIMPLE, show_footer=show_footer, highlight=False)


def _width(column: Sequence[str]) -> int:
    return max(cell_len(printable(cell)) for cell in column) + _GAP


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)
