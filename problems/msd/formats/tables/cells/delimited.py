"""Split text into a table, by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from dataclasses import replace
from functools import lru_cache
from statistics import mode

from easylocal.errors import InputError
from problems.msd.formats.numbers import is_number
from problems.msd.formats.tables.cells.labels import label_of
from problems.msd.formats.tables.cells.table import Cell, Table, as_text
from problems.msd.model.limits import MAX_CELLS, check_limit

__all__ = ["split_single_column", "split_table"]

_FEWER_CELLS = "Keep only the rows and columns that the plan needs."
_COMMENT = re.compile(r"^[ \t]*+#(?:(?: |[a-zA-Z][\w-]*+:)[^\n]*)?$", re.MULTILINE)
_FIELDS = re.compile(r"^# ?(?:fields|columns) ?: *", re.MULTILINE | re.IGNORECASE)
_COMMENTED_HEADER = re.compile(r"\A((?:#[^\n]*\n(?=#)){0,99})# (?=[^\d\n]+\n)")
_PART = r"""[^\s"]+(?: (?i:[ap]\.?m\.?|uhr)(?!\S))?"""
_WORD = re.compile(rf'"([^"\n]*)"|({_PART}(?: [-\u2013] (?=\d+:){_PART})?)')
_LONGEST = 300  # characters of a cell: beyond any name, time or number
_MAX_COLUMNS = 200_000


def split_table(text: str, decimal: str | None = None, delimiter: str | None = None) -> Table:
    """Return the cells of a text file. A line of `# words` is a comment, or else the header."""
    text, has_fields = _FIELDS.subn("", text)
    text = _COMMENT.sub("", text if has_fields else _COMMENTED_HEADER.sub(r"\1", text, 1))
    if declared := re.match(r'"?sep=(.)"?[^\n]*', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = delimiter or _delimiter(text, decimal)
    count = len(text.split(None, MAX_CELLS)) if delimiter == " " else text.count(delimiter)
    check_limit(count, MAX_CELLS, "cells", _FEWER_CELLS)

    lines = _by_spaces(text) if delimiter == " " else _by_delimiter(text, delimiter)
    width = max(map(len, lines.values()), default=0)
    check_limit(width, _MAX_COLUMNS, "columns", "Give a row per slot or per day.")
    check_limit(width * len(lines), MAX_CELLS, "cells", _FEWER_CELLS)
    rows: list[list[Cell]] = [[*cells, *[""] * (width - len(cells))] for cells in lines.values()]
    return Table(rows, list(lines), decimal="point" if delimiter == "," else None)


def split_single_column(table: Table) -> Table:
    """Split a sheet that is a CSV file opened with the wrong delimiter, a line to a cell."""
    if table.width != 1 or not re.search(r"[,;]\d+$", as_text(table.rows[-1][0])):
        return table
    cells = split_table("\n".join(as_text(row[0]) for row in table.rows))
    numbers = [table.numbers[line - 1] for line in cells.numbers]
    return replace(table, rows=cells.rows, numbers=numbers, decimal=cells.decimal)


def _delimiter(text: str, decimal: str | None) -> str:
    sample = re.sub(
        r'"[^"]*"', lambda quoted: re.sub(r"\W", "_", quoted[0]), text.lstrip()[:100_000]
    )
    lines = [line.strip(" ") for line in sample.split("\n")]
    lines = [line for line in lines if any(map(str.isdigit, line))][:300] or lines[:1]
    for delimiter in ";\t|":
        # Tabs that only pad the cells of a comma-separated file do not count.
        unpadded = [
            re.sub(r"\t*,\t+|\t+,", ",", line.rstrip()) if "," in line else line for line in lines
        ]
        if 2 * sum(delimiter in line for line in unpadded) > len(lines):
            return delimiter
    with_commas = [line for line in lines if "," in line]
    if 2 * len(with_commas) <= len(lines):
        return " "
    if re.search(r"[^\W\d],[^\W\d]", sample[:2000]):  # between words, so it is no decimal comma
        return ","
    words = [word for line in with_commas[-50:] for word in line.split() if "," in word]
    spaced = decimal == "comma" or all(" " in line for line in with_commas[-50:])
    return " " if spaced and all(re.fullmatch(r"\d+,\d+", word) for word in words) else ","


def _by_delimiter(text: str, delimiter: str) -> dict[int, list[str]]:
    lines, number = {}, 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for row in reader:
            if reader.line_num - number > 5:
                raise InputError(f"line {number}: a quotation mark is never closed. Remove it.")
            if any(cells := [_clean(cell) for cell in row]):
                lines[number] = cells
            number = reader.line_num + 1
    except InputError:
        raise
    except (csv.Error, ValueError) as error:
        raise InputError(f"line {number}: {error}. Is a quotation mark left open?") from None
    return lines


@lru_cache(maxsize=8192)  # so that equal cells share one string
def _clean(cell: str) -> str:
    cell = " ".join(cell.split())[:_LONGEST]
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell  # Excel's ="06:00"


def _by_spaces(text: str) -> dict[int, list[str]]:
    lines = {
        number: [(quoted.strip() or word)[:_LONGEST] for quoted, word in found]
        for number, line in enumerate(text.split("\n"), 1)
        if (found := _WORD.findall(" ".join(line.split())))
    }
    widths = {number: len(cells) for number, cells in lines.items() if any(map(is_number, cells))}
    if not widths:
        return {number: [" ".join(cells)] for number, cells in lines.items()}
    width = mode(reversed(widths.values()))  # in a tie, the later line is less likely a title
    first = next(number for number, count in widths.items() if count == width)
    data = {
        number
        for number in widths
        if is_number(lead := lines[number][0]) or label_of(lead) or lead == lines[first][0]
    }
    header = max((number for number in lines if number < first), default=None)
    for number, cells in lines.items():
        if len(cells) == width:
            continue
        if number > first and number in data:
            raise InputError(
                f"line {number}: {' '.join(cells)[:60]!r} has {len(cells)} values, but the other "
                f"lines have {width}. Write 0 where nobody is needed."
            )
        if number == header and (len(cells) > 1 or not label_of(cells[0])):
            lines[number] = _fit_header(cells, width)
        elif number not in data:
            lines[number] = [" ".join(cells)]  # a title or a remark
    return lines


def _fit_header(cells: list[str], width: int) -> list[str]:
    """Line up a header whose names have spaces, or whose corner is empty, with its columns."""
    if (surplus := len(cells) - width) < 0:
        return [""] * -surplus + cells if len(cells) > 1 else cells
    if label_of(cells[-1]):
        return [" ".join(cells[: surplus + 1]), *cells[surplus + 1 :]]
    return [*cells[: width - 1], " ".join(cells[width - 1 :])]
