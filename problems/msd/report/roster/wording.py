"""The sentences and tables that every form of a roster's report shares."""

from collections.abc import Iterator

from problems.msd.model.clock import format_length
from problems.msd.report.formatting import count, number, span
from problems.msd.report.sheets import Row
from problems.msd.rostering.duties import ABSENT, Duty
from problems.msd.rostering.outcome import RosterOutcome
from problems.msd.rostering.staff import Employee

__all__ = [
    "change_sentences",
    "duty_text",
    "fairness_sentences",
    "free_day",
    "headline",
    "hiring_sentence",
    "load_rows",
    "open_rows",
    "people",
    "period_sentence",
]


def people(amount: int) -> str:
    """Return `1 person` or `5 people`."""
    return "1 person" if amount == 1 else f"{amount} people"


def duty_text(duty: Duty) -> str:
    """Return `Early 06:00-14:00`, and any breaks on a second line. `read_roster` reads it."""
    return "\n".join(
        filter(None, [f"{duty.type} {duty.times}".strip(), ", ".join(duty.break_times)])
    )


def free_day(outcome: RosterOutcome, person: Employee, day: int) -> str:
    """Return why a person has no duty on a day, or nothing if they are simply off."""
    if day in outcome.roster.absent.get(person.name, ()):
        return ABSENT
    return "(leave)" if day in person.leave else "(unavailable)" * (day in person.unavailable)


def headline(outcome: RosterOutcome) -> str:
    """Say how many duties are filled."""
    rows = outcome.roster.rows
    filled = sum(duty is not None for row in rows.values() for duty in row)
    missing = sum(one.workers for one in outcome.open_duties)
    have = f"{people(len(rows))} {'has' if len(rows) == 1 else 'have'}"
    left = f"{missing:,} stay" if missing > 1 else f"{missing or 'none'} stays"
    return f"{have} {filled:,} {'duty' if filled == 1 else 'duties'}, and {left} open."


def period_sentence(outcome: RosterOutcome) -> str:
    """Describe the period, the rest, and any days that were kept."""
    task, period = outcome.task, outcome.task.period
    days = span([period.label(0), period.label(period.days - 1)][: period.days])
    rest = f"At least {format_length(task.min_rest)} of rest between duties"
    wrap = ", also from the last day to the first" if period.cyclic else ""
    kept = f" The days before {period.label(task.from_day)} were kept." if task.from_day else ""
    return f"{days}: {count(period.days, 'day')}. {rest}{wrap}.{kept}"


def open_rows(outcome: RosterOutcome) -> list[Row]:
    """Return a heading, and a row for each day and shift that is short of people."""
    rows: list[Row] = [["Day", "Shift", "Why the others cannot take it", "Open"]]
    for day, shift, workers, reasons in outcome.open_duties:
        why = "; ".join(f"{amount} {reason}" for reason, amount in reasons.items())
        rows.append(
            [
                outcome.task.period.label(day),
                duty_text(shift),
                why or "there is nobody else",
                workers,
            ]
        )
    return rows


def hiring_sentence(outcome: RosterOutcome) -> str:
    """Say how many more people would fill the open duties."""
    if (hiring := outcome.hiring) is None:
        return "More people would not help: even the largest contract rules some of these out."
    hours = "" if hiring.max_hours is None else f" of up to {number(hiring.max_hours)} hours a week"
    fewer = " Fewer may do: a longer --time-limit would tell." * hiring.was_cut_short
    more = people(hiring.people).replace(" ", " more ")
    return f"With {more}{hours}, free for any day and shift, every duty can be filled.{fewer}"


def load_rows(outcome: RosterOutcome) -> list[Row]:
    """Return a heading, and each person's hours, nights and weekends beside their fair share."""
    kinds = list(_kinds(outcome))
    rows: list[Row] = [["Name", *(text for _, name, _ in kinds for text in (name, "Fair share"))]]
    for name, works, fair in outcome.loads:
        pairs = [(round(works[n] / unit, 2), round(fair[n] / unit, 1)) for n, _, unit in kinds]
        rows.append([name, *(value for pair in pairs for value in pair)])
    return rows


def fairness_sentences(outcome: RosterOutcome) -> list[str]:
    """Say how far hours, nights and weekends are from everyone's fair share."""
    sentences = []
    for place, name, unit in _kinds(outcome):
        gaps = [(load.works[place] - load.fair[place]) / unit for load in outcome.loads]
        below, above = abs(min(*gaps, 0)), max(*gaps, 0)
        spread = (
            f"is from {below:.1f} below to {above:.1f} above" if below + above >= 0.1 else "has"
        )
        sentences.append(f"{name}: everyone {spread} their fair share.")
    return sentences


def change_sentences(outcome: RosterOutcome) -> list[str]:
    """Say what differs from the last roster."""
    label = outcome.task.period.label
    return [
        f"{label(day)}, {name}: {_one_line(after)} in place of {_one_line(before)}"
        + (f" ({cause})." if cause else ".")
        for name, day, before, after, cause in outcome.changes
    ]


def _one_line(duty: Duty | None) -> str:
    return "a day off" if duty is None else duty_text(duty).replace("\n", ", ")


def _kinds(outcome: RosterOutcome) -> Iterator[tuple[int, str, int]]:
    """Yield the place in `Shares`, the name and the unit of each load that someone has."""
    for place, (name, unit) in enumerate([("Hours", 60), ("Nights", 1), ("Weekends", 1)]):
        if place == 0 or any(load.works[place] for load in outcome.loads):
            yield place, name, unit
