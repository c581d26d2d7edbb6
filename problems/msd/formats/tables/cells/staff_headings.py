"""What the headings of a staff list mean."""

import re
from functools import lru_cache

from problems.msd.formats.tables.cells.calendar_names import plain
from problems.msd.formats.tables.cells.table import Cell, Table

__all__ = ["STAFF_HEADINGS", "is_staff_list", "staff_field", "staff_header"]

STAFF_HEADINGS = {
    "name": "Name",
    "min_hours": "Min hours",
    "max_hours": "Max hours",
    "unavailable": "Unavailable",
    "leave": "Leave",
    "shift_types": "Shift types",
    "wishes": "Wishes",
    "max_run": "Max days in a row",
    "max_weekends": "Max weekends",
    "max_nights": "Max nights",
}
_HEADER_ROWS = 30
_MIN, _MAX = "(min|minimum|least|fewest)", "(max|maximum|most|longest)"
_HOURS = "(weekly)?(hours?|hrs?|h|stunden|std)((per|a|pro)?(week|wk|woche)|weekly|pw)?"
_LEAVE = "(annual|paid)?(leave|holidays?|vacations?|urlaub|pto|absent|absences?|sick|abwesend)"
# Patterns for a heading in plain letters, without spaces or marks.
_PATTERNS = {
    "name": "(full|employee|staff|agent|worker)?names?",
    "person": "employees?|person|people|staff(member)?|(team)?member|"
    "worker|agent|nurse|who|mitarbeiter(in)?",
    "first_name": "(first|given)names?|forename|vorname",
    "last_name": "(last|family|sur)name|nachname",
    "min_hours": f"(weekly)?{_MIN}{_HOURS}|{_HOURS}{_MIN}",
    "max_hours": f"(weekly)?{_MAX}{_HOURS}|{_HOURS}{_MAX}",
    "unavailable": "(days?)?(un|not)available(days?|on)?|unavailability|days?off|"
    "(cannot|cant|doesnot)work|notworking|away|frei|nichtverfugbar",
    "leave": f"(dates?(of)?|on)?{_LEAVE}(dates?|days?)?",
    "leave_from": f"{_LEAVE}(from|start|begin|von)(date)?",
    "leave_to": f"{_LEAVE}(to|until|end|bis)(date)?",
    "shift_types": "(allowed)?(shifttypes?|shifts|types)(allowed)?|(may|can)work|schichten",
    "wishes": "wish(es)?|requests?|preferences?|prefer(s|red(shifts?)?)|wunsche",
    "max_run": f"{_MAX}?((work(ing)?)?daysinarow|consecutive(days|shifts))|{_MAX}run(ofdays)?",
    "max_weekends": f"({_MAX}|works?)?weekends?",
    "max_nights": f"({_MAX}|works?)?night(shift)?s?",
}
_NAMES = {"name", "person", "first_name", "last_name"}


@lru_cache(maxsize=1024)
def staff_field(cell: Cell) -> str | None:
    """Return the field that a heading names. A number after it only tells like columns apart."""
    letters = re.sub(r"[\W\d_]", "", plain(str(cell)[:80]))
    return next((field for field, known in _PATTERNS.items() if re.fullmatch(known, letters)), None)


def staff_header(table: Table) -> tuple[int, int]:
    """Return the count of known headings in the best row that heads names, and that row."""
    fields = (set(map(staff_field, row[:200])) - {None} for row in table.rows[:_HEADER_ROWS])
    # A title like Staff must not win over a header that has only Name.
    scores = [(len(own), "name" in own, -n) for n, own in enumerate(fields) if own & _NAMES]
    count, _, index = max(scores, default=(0, False, 0))
    return count, -index


def is_staff_list(table: Table) -> bool:
    """Say whether a sheet has names with hours and absences, as no table of demand does."""
    count, top = staff_header(table)
    fields = set(map(staff_field, table.rows[top][:200])) if count else set()
    return "max_hours" in fields and bool(fields & {"unavailable", "leave"})
