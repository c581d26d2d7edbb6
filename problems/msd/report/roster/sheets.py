"""A roster as rows of cells, and as a workbook."""

import io

from problems.msd.model.clock import format_clock
from problems.msd.report import palette
from problems.msd.report.roster import wording
from problems.msd.report.sheets import Row
from problems.msd.rostering.duties import ROSTER_VERSION
from problems.msd.rostering.outcome import RosterOutcome

__all__ = ["roster_rows", "roster_workbook"]

_DAY_LETTERS, _SENTENCE_LETTERS = 22, 130


def roster_rows(outcome: RosterOutcome) -> list[Row]:
    """Return the people by days, which planners edit and `read_roster` takes back."""
    roster = outcome.roster
    rows: list[Row] = [["Name", *outcome.task.period.names]]
    for person in outcome.task.staff:
        cells = [
            wording.duty_text(duty) if duty else wording.free_day(outcome, person, day) or None
            for day, duty in enumerate(roster.rows[person.name])
        ]
        rows.append([person.name, *cells])
    rows += [[], ["format_version", ROSTER_VERSION], ["revision", roster.revision]]
    return [*rows, ["first_day", roster.first_day.isoformat()]] if roster.first_day else rows


def roster_workbook(outcome: RosterOutcome) -> bytes:
    """Return the .xlsx file."""
    from xlsxwriter import Workbook

    from problems.msd.report.worksheets import add_sheet

    file, task, rows = io.BytesIO(), outcome.task, roster_rows(outcome)
    with Workbook(file, {"in_memory": True}) as book:
        sheet = add_sheet(book, "Roster", rows, text_columns=len(rows[0]))
        sheet.freeze_panes(1, 1)
        sheet.repeat_columns(0)
        sheet.set_v_pagebreaks([week[0] + 1 for week in task.period.weeks[1:]])
        sheet.fit_to_pages(len(task.period.weeks), 0)
        for day, weekend in enumerate(task.period.weekend_of):
            look = {"text_wrap": True, "valign": "top", "align": "left"}
            shade = {} if weekend is None else {"bg_color": palette.WEEKEND}
            sheet.set_column(day + 1, day + 1, _DAY_LETTERS, book.add_format(look | shade))
        duties = _duty_rows(outcome)
        add_sheet(book, "Duties", duties, 6).autofilter(0, 0, len(duties) - 1, len(duties[0]) - 1)
        if outcome.open_duties:
            add_sheet(book, "Open duties", wording.open_rows(outcome), 3).set_column(
                2, 2, _SENTENCE_LETTERS
            )
        add_sheet(book, "Fairness", wording.load_rows(outcome), 1)
        add_sheet(book, "Summary", _summary(outcome), 1).set_column(0, 0, _SENTENCE_LETTERS)
    return file.getvalue()


def _duty_rows(outcome: RosterOutcome) -> list[Row]:
    rows: list[Row] = [["Name", "Day", "Type", "Start", "End", "Breaks", "Hours"]]
    for name, duties in outcome.roster.rows.items():
        for day, duty in enumerate(duties):
            if duty:
                times = (
                    format_clock(duty.start),
                    format_clock(duty.end),
                    ", ".join(duty.break_times),
                )
                rows.append(
                    [
                        name,
                        outcome.task.period.label(day),
                        duty.type,
                        *times,
                        round(duty.minutes / 60, 2),
                    ]
                )
    return rows


def _summary(outcome: RosterOutcome) -> list[Row]:
    sentences = [
        wording.headline(outcome),
        wording.period_sentence(outcome),
        *([wording.hiring_sentence(outcome)] if outcome.open_duties else []),
        *wording.fairness_sentences(outcome),
        "The other sheets do not follow edits to the Roster sheet.",
        *outcome.broken_rules,
        *wording.change_sentences(outcome),
        *outcome.unmet_wishes,
    ]
    return [[sentence] for sentence in sentences]
