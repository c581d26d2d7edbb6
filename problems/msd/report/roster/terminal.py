"""A roster in a terminal. Every cell is `Text`, so that no name is taken for markup."""

from collections.abc import Iterator, Sequence

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from problems.msd.report.formatting import count, number_column
from problems.msd.report.rich_text import as_line, as_lines
from problems.msd.report.roster import wording
from problems.msd.rostering.outcome import RosterOutcome

__all__ = ["roster_tables"]

_MOST_ROWS, _MOST_LINES = 300, 40
_FOR_ALL = "-o roster.html or -o roster.xlsx"


def roster_tables(outcome: RosterOutcome) -> Iterator[RenderableType]:
    """Yield the weeks, the fairness, and last what needs the planner's attention."""
    task = outcome.task
    yield as_line(task.instance.name or "Roster", "bold")
    yield as_line(wording.period_sentence(outcome), "dim")
    weeks = [week for week in task.period.weeks if week[-1] >= task.from_day]
    shown = weeks[: max(_MOST_ROWS // len(task.staff), 1)]
    yield from (_week(outcome, week) for week in shown)
    if len(shown) < len(task.period.weeks):
        yield as_line(f"For all weeks, add {_FOR_ALL}.", "dim")
    heading, *loads = wording.load_rows(outcome)
    names, *figures = zip(*loads, strict=True)
    yield _table(heading, list(zip(names, *map(number_column, figures), strict=True)), 1)
    yield from map(as_line, wording.fairness_sentences(outcome))
    yield from _listed("Wishes that are not met", outcome.unmet_wishes)
    if task.start:
        changes = wording.change_sentences(outcome)
        yield from _listed(
            f"{count(len(changes), 'change')} to the last roster", changes or ["None."]
        )
    if outcome.open_duties:
        heading, *rows = wording.open_rows(outcome)
        yield as_line("Open duties", "bold")
        yield _table(heading, rows[:_MOST_LINES], 3)
        yield from _more(len(rows))
        yield as_line(wording.hiring_sentence(outcome), "yellow")
    yield as_line(wording.headline(outcome))


def _week(outcome: RosterOutcome, week: range) -> Table:
    period, rows = outcome.task.period, []
    for person in outcome.task.staff:
        duties = outcome.roster.rows[person.name]
        cells = [
            "\n".join([duty.times, *duty.break_times])
            if (duty := duties[day])
            else wording.free_day(outcome, person, day) or "-"
            for day in week
        ]
        rows.append([person.name, *cells])
    return _table(
        [
            "Name",
            *(
                period.label(day).replace(" ", "\n") if period.dates else period.label(day)
                for day in week
            ),
        ],
        rows,
        8,
    )


def _table(heading: Sequence[object], rows: Sequence[Sequence[object]], labels: int) -> Table:
    table = Table(box=box.SIMPLE, highlight=False)
    for index, cell in enumerate(heading):
        table.add_column(
            as_lines(cell), justify="left" if index < labels else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(as_lines, row))
    return table


def _listed(heading: str, lines: list[str]) -> Iterator[Text]:
    if lines:
        yield as_line(heading, "bold")
        yield from (as_line(f"  {line}") for line in lines[:_MOST_LINES])
        yield from _more(len(lines))


def _more(lines: int) -> Iterator[Text]:
    if lines > _MOST_LINES:
        yield as_line(f"For {lines - _MOST_LINES:,} more, add {_FOR_ALL}.", "dim")
