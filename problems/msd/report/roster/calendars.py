"""One person's duties as an iCalendar file, and a safe name for that file."""

import re
import unicodedata
import uuid
from collections.abc import Iterable
from datetime import UTC, datetime, time, timedelta
from itertools import count
from pathlib import Path

from problems.msd.report.formatting import printable
from problems.msd.rostering.outcome import RosterOutcome

__all__ = ["calendar_bytes", "calendar_paths"]

_PLACEHOLDER = "{name}"
_LONGEST_NAME = 40  # characters, of up to four bytes each
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # of Windows


def calendar_bytes(outcome: RosterOutcome, name: str) -> bytes:
    """Return an event for each duty, in local time, and cancel those that the last roster had.

    An event is known by the person and the date, so a later file updates an earlier one.
    """
    from icalendar import Calendar, Event

    task, roster = outcome.task, outcome.roster
    task.period.need_dates("a calendar")
    calendar, now = Calendar(), datetime.now(UTC).replace(microsecond=0)
    calendar.add("prodid", "-//easylocal//msd roster//EN")
    calendar.add("version", "2.0")
    previous = task.previous.get(name, [None] * task.period.days)
    for date, duty, before in zip(task.period.dates, roster.rows[name], previous, strict=True):
        if (shown := duty or before) is None:
            continue
        event, midnight = Event(), datetime.combine(date, time())
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, f"easylocal {date} {name!a}")))
        event.add("dtstamp", now)
        event.add("sequence", roster.revision)
        event.add("status", "CONFIRMED" if duty else "CANCELLED")
        event.add("dtstart", midnight + timedelta(minutes=shown.start))
        event.add("dtend", midnight + timedelta(minutes=shown.end))
        event.add(
            "summary",
            printable(f"{'' if duty else 'Cancelled: '}{shown.type} {shown.times}").strip(),
        )
        lines = [name, task.instance.name, *shown.break_times]
        event.add("description", "\n".join(map(printable, filter(None, lines))))
        calendar.add_component(event)
    content: bytes = calendar.to_ical()
    return content


def calendar_paths(pattern: Path, names: Iterable[str]) -> dict[str, Path]:
    """Return each person's file: `pattern` with their name in place of `{name}`, or added to it.

    Only letters, digits and hyphens are kept of a name, and names that become alike are numbered.
    """
    if _PLACEHOLDER not in str(pattern):
        pattern = pattern.with_name(f"{pattern.stem}-{_PLACEHOLDER}{pattern.suffix}")
    paths, taken = {}, set()
    for name in names:
        letters = unicodedata.normalize("NFC", name)
        kept = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in letters)
        stem = "-".join(kept[:_LONGEST_NAME].split()) or "person"
        numbered = (stem if n == 1 else f"{stem}-{n}" for n in count(1))
        stem = next(s for s in numbered if s.casefold() not in taken and not _DEVICE.fullmatch(s))
        taken.add(stem.casefold())
        paths[name] = Path(str(pattern).replace(_PLACEHOLDER, stem))
    return paths
