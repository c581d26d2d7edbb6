"""Weights in a table: on a sheet of their own, or beside or below the demand."""

from easylocal.errors import InputError, suggest
from problems.msd.formats.numbers import parse_number
from problems.msd.formats.tables.cells.headings import role_of, words_of
from problems.msd.formats.tables.cells.labels import label_of
from problems.msd.formats.tables.cells.table import Cell, Table, is_numeric
from problems.msd.model.checks import at, number
from problems.msd.model.limits import MAX_WEIGHT

__all__ = ["names_weight", "take_weights"]

_WEIGHT_WORDS = {"weight", "weights", "gewicht", "gewichte", "poids", "peso", "pesos"}
_WEIGHTS = {
    "shortage": {"shortage", "undercover", "understaffing", "unterdeckung"},
    "excess": {"excess", "overcover", "overstaffing", "uberdeckung"},
    "shift": {"shift", "shifts", "schicht", "schichten"},
}


def names_weight(cell: Cell) -> bool:
    """Say whether a cell belongs to a table of weights."""
    return bool({*words_of(cell)} & (_WEIGHT_WORDS | _WEIGHTS["shortage"] | _WEIGHTS["excess"]))


def _is_title(cell: Cell) -> bool:
    is_words = isinstance(cell, str) and not cell[:1].isdigit()  # spares parsing every number
    return is_words and not _WEIGHT_WORDS.isdisjoint(words_of(cell))


def take_weights(table: Table) -> dict[str, float]:
    """Return the weights below a cell or on a sheet that says Weights, and blank their cells."""
    top = 0
    if _WEIGHT_WORDS.isdisjoint(words_of(table.sheet or "")):
        titles = (index for index, row in enumerate(table.rows) if any(map(_is_title, row)))
        top = next(titles, len(table.rows))
    weights: dict[str, float] = {}
    rows = table.rows[top : top + 8]
    listed = None  # the column of the names, if they run downward
    for index, row in enumerate(rows):
        for column, cell in enumerate(row):
            right = row[column + 1] if column + 1 < len(row) else ""
            below = rows[index + 1][column] if index + 1 < len(rows) else ""
            words = set(words_of(cell))
            name = next((n for n, known in _WEIGHTS.items() if known & words), None)
            place = table.place(top + index, column)
            if name is None or words & {"type", "types"}:
                beside = any(names_weight(other[column]) for other in rows) or column == listed
                unknown = words and not label_of(cell) and not role_of(cell)
                if unknown and beside and is_numeric(right):
                    raise InputError(
                        f"{place}: {cell!r} is not a weight. {suggest(str(cell), _WEIGHTS)}"
                    )
                continue
            if not is_numeric(right) and not is_numeric(below):
                if column == listed or name != "shift":
                    raise InputError(
                        f"{place}: the {name} weight has no number beside it. Add one."
                    )
                continue
            if name in weights:
                raise InputError(f"{place}: the {name} weight is given twice. Keep one.")
            value = right if is_numeric(right) else below
            with at(place):
                given = value if isinstance(value, float) else parse_number(value, table.decimal)
                weights[name] = number(given, f"the {name} weight", MAX_WEIGHT)
            row[column] = ""
            if is_numeric(right):
                row[column + 1], listed = "", column
            else:
                rows[index + 1][column] = ""
    return weights
