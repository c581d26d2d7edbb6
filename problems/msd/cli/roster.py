"""`msd roster`: put names on the shifts of a plan."""

from pathlib import Path
from typing import Any

import click

from easylocal import ProgressDisplay
from easylocal.cli.exit_codes import BROKEN_RULE, INTERRUPTED
from easylocal.errors import InputError, suggest
from easylocal.signals import interrupt_postponed
from problems.msd.cli.instance_options import InstanceOptions, instance_options, say_note
from problems.msd.cli.paths import PATH, check_outputs
from problems.msd.cli.present import deliver, finish, note, output_options
from problems.msd.cli.search_options import budget_options
from problems.msd.formats import files_of
from problems.msd.formats.instances import NoShiftTypesError
from problems.msd.formats.staff import read_roster, read_staff
from problems.msd.formats.staff.dates import RANGE
from problems.msd.formats.staff.days import DayReader
from problems.msd.model.checks import at
from problems.msd.model.days import normalize
from problems.msd.model.objective import broken_rules
from problems.msd.report import check_suffix
from problems.msd.report.formatting import count
from problems.msd.report.roster import ROSTER_SUFFIXES, RosterReport, calendar_paths, wording
from problems.msd.rostering.period import Period
from problems.msd.rostering.solving import roster

__all__ = ["command"]

_MOST_LISTED = 40


@click.command("roster")
@click.argument("file", type=PATH)
@click.argument("plan_file", metavar="PLAN", type=PATH)
@click.option(
    "--staff",
    "staff_file",
    type=PATH,
    metavar="STAFF",
    help="The staff list. The default is a sheet of FILE.",
)
@click.option(
    "--min-rest", default="11h", metavar="TIME", help="Between two duties. The default is 11h."
)
@click.option("--first-day", metavar="DATE", help="When an undated plan begins, like 2027-03-01.")
@click.option(
    "--start",
    "start_file",
    type=PATH,
    metavar="ROSTER",
    help="Change this roster as little as possible.",
)
@click.option(
    "--absent",
    metavar="NAME=DAYS",
    multiple=True,
    help="Someone is away, like Ann=Wed-Fri. Repeatable.",
)
@click.option(
    "--from",
    "from_day",
    metavar="DAY",
    help="Keep the days of --start before this one. The default is the first of --absent.",
)
@output_options("a .html, .xlsx, .csv or .json file, or an .ics file for each person")
@budget_options
@click.option("--staff-sheet", metavar="NAME", help="The sheet that holds the staff list.")
@click.option(
    "--staff-date-order", metavar="day-first|month-first", help="How to read 01/02/2027 there."
)
@click.option("--staff-encoding", metavar="NAME", help="The code page of a staff list in text.")
@instance_options
def command(
    file: Path,
    plan_file: Path,
    staff_file: Path | None,
    first_day: str | None,
    start_file: Path | None,
    absent: tuple[str, ...],
    from_day: str | None,
    as_json: bool,
    outputs: tuple[Path, ...],
    source: InstanceOptions,
    **flags: Any,
) -> None:
    """Give the duties of PLAN, a plan for the demand in FILE, to the people of a staff list.

    STAFF is a table with a column Name, and any of Min hours, Max hours, Unavailable, Leave, Shift
    types, Wishes, Max days in a row, Max weekends and Max nights. `msd init` writes such a sheet.

    Duties that nobody can take stay open. The exit code is 1 if someone has too few hours.
    """
    try:
        instance, has_rules = source.read(file), True
    except NoShiftTypesError as error:  # a roster needs only the days, and the plan's own types
        instance, has_rules = error.demand, False
    plan = source.read_plan(plan_file, instance)
    start = read_roster(start_file, instance) if start_file else None
    period = Period(instance, first_day or (start.first_day if start else None))
    reading = {name: flags.pop(f"staff_{name}") for name in ("sheet", "date_order", "encoding")}
    if staff_file is None and file.suffix.lower() not in (".xlsx", ".xlsm", ".xls", ".ods"):
        raise InputError("the people are missing. Name their list, like --staff staff.csv.")
    staff = read_staff(
        staff_file or file, instance, plan, first_day=period.first_day, on_note=say_note, **reading
    )
    names = [person.name for person in staff]
    inputs = [*files_of(file), plan_file, *filter(None, [staff_file, start_file])]
    check_outputs(_files(outputs, names, period), inputs)
    if has_rules and (broken := broken_rules(instance, plan)):
        say_note(
            f"{plan_file}: The plan breaks {count(len(broken), 'rule')}. `msd check` lists them."
        )
    outcome = roster(
        instance,
        plan,
        staff,
        first_day=period.first_day,
        start=start,
        absent=_absences(absent, names, period),
        from_day=None if from_day is None else min(_days(f"--from {from_day}", from_day, period)),
        observers=[ProgressDisplay()],
        **flags,
    )
    with interrupt_postponed():
        failures = deliver(RosterReport(outcome), as_json, outputs)
        if as_json and outcome.open_duties:
            note(f"{wording.headline(outcome)} {wording.hiring_sentence(outcome)}")
        if short := outcome.broken_rules:
            note(f"Min hours are not kept in {count(len(short), 'case')}:")
            for sentence in short[:_MOST_LISTED]:
                note(f"  {sentence}")
        if outputs and not failures:
            each = [
                f"{path} for each person" if path.suffix.lower() == ".ics" else str(path)
                for path in outputs
            ]
            note(f"Wrote {', '.join(each)}.")
    if outcome.search.interrupted:
        note("Interrupted: this is the best roster so far.")
    finish(INTERRUPTED if outcome.search.interrupted else BROKEN_RULE if short else 0, failures)


def _files(outputs: tuple[Path, ...], names: list[str], period: Period) -> list[Path]:
    """Return every file that will be written."""
    files: list[Path] = []
    for path in outputs:
        if check_suffix(path, ROSTER_SUFFIXES) == ".ics":
            period.need_dates(f"{path}: a calendar")
            files += calendar_paths(path, names).values()
        else:
            files.append(path)
    return files


def _absences(texts: tuple[str, ...], names: list[str], period: Period) -> dict[str, set[int]]:
    absent: dict[str, set[int]] = {}
    for text in texts:
        typed, _, days = text.rpartition("=")
        alike = (
            [typed] if typed in names else [n for n in names if normalize(n) == normalize(typed)]
        )
        if len(alike) != 1:
            hint = f"{typed!r} is not on the staff list. {suggest(typed, names)}"
            raise InputError(
                f"--absent {text!r}: {hint if typed else 'write it like Ann=Wed-Fri.'}"
            )
        absent.setdefault(alike[0], set()).update(_days(f"--absent {text!r}", days, period))
    return absent


def _days(place: str, text: str, period: Period) -> set[int]:
    """Return the days of one occasion, which a weekday of several weeks would leave open."""
    with at(place):
        readings = [DayReader(period, month_first=order).readable(text) for order in (False, True)]
        days = (
            DayReader(period).days(text) if readings == [None, None] else readings[0] or readings[1]
        )
        if not days:
            raise InputError(
                f"that is none of the plan's {period.days} days from {period.label(0)}. Name one."
            )
        if all(readings) and readings[0] != readings[1]:
            raise InputError("the date can be read in two ways. Write it like 2027-03-01.")
        if not any(map(str.isdigit, text)) and len({day % 7 for day in days}) < len(days):
            example = period.dates[min(days)] if period.dates else f"{period.names[min(days)]} 1"
            raise InputError(f"the plan has that day in several weeks. Say which, like {example}.")
        if RANGE.search(text) and {0, period.days - 1} <= days and len(days) < period.days:
            raise InputError(f"that passes the plan's last day, {period.names[-1]}. End it there.")
        return days
