"""A grid of cells from a text file or a sheet, and the number or text in a cell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from problems.msd.formats.numbers import is_number, parse_number

__all__ = [
    "Cell",
    "Table",
    "as_text",
    "column_letters",
    "is_amount",
    "is_faulty",
    "is_figure",
    "is_numeric",
    "number_in",
]

Cell = str | float  # a workbook's numbers are floats; all else is stripped text, "" if empty

_FAULTY = re.compile(r"#[^\W\d_][\w/¡]*[!?]|#(?:N/[ADB]|NV|¡.+!|##+)|Err:\d+|=.+")
_WITH_UNIT = re.compile(r"[-+]?(?:[$€£] ?\d[\d., ]*|\d[\d., ]*[%$€£])")


@dataclass
class Table:
    """The rows that are not empty, all of one width."""

    rows: list[list[Cell]]
    numbers: list[int]  # of those rows in the file, from 1
    sheet: str | None = None
    hidden: bool = False
    decimal: str | None = None  # the decimal mark, where the delimiter gives it away
    may_hide_faults: bool = False  # an empty cell may be an error value that could not be seen
    merged: Sequence[Sequence[Sequence[int]]] = ()  # the corners of each range, counted from 0

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def place(self, row: int, column: int | None = None) -> str:
        """Name a row or a cell as the user's editor or spreadsheet does."""
        number = self.numbers[row]
        if self.sheet is None:
            return f"line {number}" + ("" if column is None else f", column {column + 1}")
        return f"row {number}" if column is None else f"cell {column_letters(column)}{number}"

    def only(self, rows: list[int]) -> "Table":
        """Return a table of some of the rows."""
        kept, numbers = [self.rows[r] for r in rows], [self.numbers[r] for r in rows]
        return replace(self, rows=kept, numbers=numbers)

    def name_rows(self, rows: Sequence[int]) -> str:
        """Name a few rows with their first words, and count the others."""
        named = []
        for row in rows[:4]:
            words = next((as_text(cell) for cell in self.rows[row] if cell != ""), "")
            named.append(f"{self.place(row)} ({words[:30]!r})")
        return ", ".join(named) + (f" and {len(rows) - 4:,} more" if len(rows) > 4 else "")

    def without_blank_rows(self) -> "Table":
        """Return the table without the rows that have been blanked since it was read."""
        return self.only([n for n, row in enumerate(self.rows) if row.count("") < len(row)])


def is_numeric(cell: Cell) -> bool:
    """Say whether a cell holds a number, typed as one or as text."""
    return isinstance(cell, float) or is_number(cell)


def is_faulty(cell: Cell) -> bool:
    """Say whether a cell holds an error value, or a formula in place of its result."""
    return isinstance(cell, str) and cell[:1] in "#=E" and bool(_FAULTY.fullmatch(cell))


def is_amount(cell: Cell) -> bool:
    """Say whether a cell holds a number, or a fault that stands for one."""
    return isinstance(cell, float) or is_number(cell) or is_faulty(cell)


def is_figure(cell: Cell) -> bool:
    """Say whether a cell holds an amount, or else a percentage or money."""
    return is_amount(cell) or bool(_WITH_UNIT.fullmatch(str(cell)))


def number_in(cell: Cell) -> float:
    """Return the number in a cell that counts or tells the time."""
    if isinstance(cell, float):
        return cell
    return parse_number(cell, "comma" if "," in cell else "point")


def as_text(cell: Cell) -> str:
    """Return a cell as it would be typed."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def column_letters(column: int) -> str:
    """Return A for 0, and AA for 26."""
    higher, letter = divmod(column, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + letter)
