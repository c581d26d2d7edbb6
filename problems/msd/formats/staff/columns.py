"""Which column of a staff list holds what."""

import re
from collections import defaultdict
from difflib import get_close_matches

from easylocal.errors import InputError
from problems.msd.formats.tables.cells.calendar_names import plain
from problems.msd.formats.tables.cells.labels import is_day
from problems.msd.formats.tables.cells.staff_headings import STAFF_HEADINGS, staff_field
from problems.msd.formats.tables.cells.table import Table, as_text, is_numeric

__all__ = ["find_columns"]

_REPEATABLE = {"unavailable", "leave", "leave_from", "leave_to", "wishes"}
# A heading with such a word most likely states a rule, which must not be passed over.
_RULE = re.compile(
    r"\b(?:(?:min|max)(?:imum)?|hours?|hrs|stunden|\w*availab\w*|leave|off|rest|nights?|weekends?|"
    r"shifts?|wish\w*|fte|holidays?|vacations?|days|contract\w*|week|\w*woche\w*|std|"
    r"prefer\w*|start|end|from|to|until)\b"
)


def find_columns(table: Table, top: int, notes: list[str]) -> dict[str, list[int]]:
    """Return the columns of each field. Those of `name` are joined by spaces."""
    columns: dict[str, list[int]] = defaultdict(list)
    passed_over = []
    for column, cell in enumerate(table.rows[top]):
        filled = [
            index for index in range(top + 1, len(table.rows)) if table.rows[index][column] != ""
        ]
        if field := staff_field(cell):
            if columns[field] and field not in _REPEATABLE:
                raise InputError(f"{table.place(top, column)}: {cell!r} is given twice. Keep one.")
            columns[field].append(column)
        elif filled and cell != "":
            _refuse_rule(table.place(top, column), as_text(cell))
            passed_over.append(repr(as_text(cell)))
        elif filled and (columns or not all(is_numeric(table.rows[i][column]) for i in filled)):
            raise InputError(
                f"{table.place(filled[0], column)}: {table.rows[filled[0]][column]!r} stands under "
                "no heading. Give it one. In a CSV file, put quotation marks around a list."
            )
    parts = [*columns["first_name"], *columns["name"], *columns["last_name"]]
    if len(parts) == 3:  # then Name is the whole of it
        parts = columns["name"]
    columns["name"] = parts or columns["person"]
    if len(columns["leave_from"]) != len(columns["leave_to"]):
        raise InputError(
            f"{table.place(top)}: Leave from and Leave to come in pairs. Add the other."
        )
    if passed_over:
        notes.append(f"Read nothing from the column(s) {', '.join(passed_over[:12])}.")
    return columns


def _refuse_rule(place: str, heading: str) -> None:
    if heading.startswith("#"):
        return
    known = {plain(name): name for name in STAFF_HEADINGS.values()}
    words = re.sub(r"[\W_]+", " ", plain(re.sub("(?<=[a-z])(?=[A-Z])", " ", heading)))
    close = get_close_matches(words, known, n=1, cutoff=0.8)
    if close or _RULE.search(words) or is_day(heading):
        fix = (
            f"Did you mean {known[close[0]]!r}?" if close else f"Use: {', '.join(known.values())}."
        )
        raise InputError(
            f"{place}: {heading!r} looks like a rule, but is none that can be read. {fix} "
            "Hours are per week, and leave may also be a pair, Leave from and Leave to. To have "
            "the column passed over, put # before its heading."
        )
