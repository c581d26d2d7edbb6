"""Tables as Markdown and as CSV."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

__all__ = ["csv_text", "figure", "markdown"]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ESCAPES = str.maketrans({"|": r"\|", "<": r"\<", "\n": " "})


def figure(value: float | None, form: str) -> str:
    """Format a number, or give a dash where there is none."""
    return "-" if value is None else format(value, form)


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a table that reads well as plain text too. All columns but the first align right."""
    cells = [[str(cell).translate(_ESCAPES) for cell in row] for row in (header, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    lines = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in cells)
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def csv_text(rows: Sequence[Mapping[str, Any]]) -> str:
    """Return `rows` under a header of all their keys. No text can turn into a formula."""
    columns = list(dict.fromkeys(key for row in rows for key in row))
    text = io.StringIO()
    lines: list[Sequence[object]] = [
        columns,
        *([row.get(column) for column in columns] for row in rows),
    ]
    csv.writer(text).writerows(map(_inert, line) for line in lines)
    return text.getvalue()


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
