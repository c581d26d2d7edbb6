"""Open the table of a staff list or a roster: a sheet of a workbook, or delimited text."""

from easylocal.errors import InputError, suggest
from problems.msd.formats.tables.cells.delimited import split_table
from problems.msd.formats.tables.cells.staff_headings import staff_field, staff_header
from problems.msd.formats.tables.cells.table import Table, as_text
from problems.msd.formats.tables.cells.workbook import is_workbook, read_sheets
from problems.msd.formats.text import decode
from problems.msd.model.days import normalize

__all__ = ["table_of_names"]

_NO_NAMES = "Head the column of people with Name, as on the Staff sheet that `msd init` writes."


def table_of_names(
    content: bytes, usual_sheet: str, sheet: str | None, encoding: str | None, notes: list[str]
) -> Table:
    """Return the table with a column of names. Among sheets, that of the usual name comes first."""
    if is_workbook(content):
        table = _choose([_split(one) for one in read_sheets(content)], usual_sheet, sheet)
    elif sheet is not None:
        raise InputError(f"it is no workbook, so it has no sheet {sheet!r}. Leave that out.")
    else:
        text, assumed = decode(content, encoding)
        if assumed:
            notes.append(
                f"It is not UTF-8: read it as {assumed}. If names look wrong, use --staff-encoding."
            )
        table = _delimited(text)
    if not staff_header(table)[0]:
        raise InputError(f"it has no column of names. {_NO_NAMES}")
    return table


def _delimited(text: str) -> Table:
    """Names have spaces and lists have commas, so only the header can tell the delimiter."""
    head = "\n".join(text.split("\n", 60)[:60])[:100_000]

    def fit(delimiter: str) -> tuple[int, bool, int]:
        try:
            table = split_table(head, delimiter=delimiter)
        except InputError:
            return 0, False, 0
        count, top = staff_header(table)
        header = [cell for cell in table.rows[top] if cell != ""] if count else []
        return count, "name" in map(staff_field, header), len(header)

    return split_table(text, delimiter=max(";\t|,", key=fit))


def _split(table: Table) -> Table:
    """Split a sheet that is a CSV file opened with the wrong delimiter, a line to a cell."""
    if table.width != 1 or staff_header(table)[0]:
        return table
    cells = _delimited("\n".join(as_text(row[0]) for row in table.rows))
    numbers = [table.numbers[line - 1] for line in cells.numbers]
    return Table(cells.rows, numbers, table.sheet, table.hidden)


def _choose(tables: list[Table], usual: str, wanted: str | None) -> Table:
    by_name = {normalize(table.sheet or ""): table for table in tables}
    if wanted is not None:
        if normalize(wanted) not in by_name:
            hint = suggest(wanted, [table.sheet or "" for table in tables])
            raise InputError(f"there is no sheet {wanted!r}. {hint}")
        return by_name[normalize(wanted)]
    named = [table for table in tables if staff_header(table)[0]]
    if by_name.get(usual) in named:
        return by_name[usual]
    named = [table for table in named if not table.hidden] or named
    named = [table for table in named if staff_header(table)[0] > 1] or named
    if not named:
        raise InputError(f"no sheet has a column of names. {_NO_NAMES}")
    if len(named) > 1:
        listed = ", ".join(repr(table.sheet) for table in named[:30])
        raise InputError(
            f"several sheets list people: {listed}. Name the right one {usual.title()!r}"
            + (", or choose it with --staff-sheet." if usual == "staff" else ".")
        )
    return named[0]
