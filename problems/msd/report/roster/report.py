"""One roster, in every form that it can take."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from easylocal.errors import InputError, suggest
from problems.msd.report.json_text import json_text
from problems.msd.report.report import check_suffix, in_frame, save_file
from problems.msd.report.roster import wording
from problems.msd.report.roster.calendars import calendar_bytes, calendar_paths
from problems.msd.report.roster.sheets import roster_rows, roster_workbook
from problems.msd.report.sheets import csv_text
from problems.msd.rostering.outcome import RosterOutcome

if TYPE_CHECKING:
    from rich.console import Console, ConsoleOptions, RenderResult

__all__ = ["ROSTER_SUFFIXES", "RosterReport"]

ROSTER_SUFFIXES = (".html", ".xlsx", ".csv", ".json", ".ics")


class RosterReport:
    """Presents the `outcome` of `roster`: in a notebook as a page, in `rich` as tables."""

    def __init__(self, outcome: RosterOutcome) -> None:
        if not isinstance(outcome, RosterOutcome):
            raise InputError(
                f"a {type(outcome).__name__} is no roster. Give what roster() returned."
            )
        self.outcome = outcome

    def to_dict(self) -> dict[str, Any]:
        """Return the roster as JSON holds it."""
        return self.outcome.to_dict()

    def html(self) -> str:
        """Return one self-contained page."""
        from problems.msd.report.page import templates
        from problems.msd.report.palette import type_colours

        task = self.outcome.task
        colours = type_colours(task.instance, task.plan)
        page = templates().get_template("roster.html")
        changed_days = {(change.name, change.day) for change in self.outcome.changes}
        return page.render(
            outcome=self.outcome,
            task=task,
            wording=wording,
            colours=colours,
            changed_days=changed_days,
        )

    def calendar(self, name: str) -> bytes:
        """Return the iCalendar file of one person."""
        if name not in (rows := self.outcome.roster.rows):
            raise InputError(f"{name!r} is not on the roster. {suggest(name, rows)}")
        return calendar_bytes(self.outcome, name)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .html, .xlsx, .csv or .json file, or for .ics one for each person.

        A person's name takes the place of `{name}` in the path, or else is added to the file's.
        """
        match check_suffix(path, ROSTER_SUFFIXES):
            case ".html":
                save_file(path, self.html())
            case ".xlsx":
                save_file(path, roster_workbook(self.outcome))
            case ".csv":
                save_file(path, csv_text(roster_rows(self.outcome)))
            case ".json":
                save_file(path, json_text(self.to_dict()) + "\n")
            case _:
                for name, own in calendar_paths(Path(path), self.outcome.roster.rows).items():
                    save_file(own, self.calendar(name))

    def __rich_console__(self, console: "Console", options: "ConsoleOptions") -> "RenderResult":
        from problems.msd.report.roster.terminal import roster_tables

        yield from roster_tables(self.outcome)

    def _repr_html_(self) -> str:
        return in_frame("Roster", self.html())
