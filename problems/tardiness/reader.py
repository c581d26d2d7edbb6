"""Job files: a table with a header, three lines of numbers, or OR-Library's stream."""

import csv
import os
import re
from decimal import Decimal
from typing import NamedTuple

from easylocal import InputError, read_text
from problems.tardiness.jobs import Jobs

__all__ = ["read"]

_OR_LIBRARY_INSTANCES = 125
_COLUMNS = ("time", "weight", "due")


class _Line(NamedTuple):
    number: int
    cells: list[str]


def read(path: str | os.PathLike[str], jobs: int | None = None) -> list[Jobs]:
    """Read a file's instances. `jobs` is the size of each, in a stream that does not hold 125."""
    lines = _lines(read_text(path))
    try:
        if not lines:
            raise InputError("it holds no jobs. Add them under the header time,weight,due.")
        for place, line in enumerate(lines):
            if len({cell.casefold() for cell in line.cells}.intersection(_COLUMNS)) > 1:
                return [_table(line, lines[place + 1 :])]
        rows = [[_whole(line, cell) for cell in line.cells if cell] for line in lines]
        if jobs is None and len(rows) == 3:
            return [Jobs(*rows)]
        return _stream([number for row in rows for number in row], jobs)
    except InputError as error:
        separator = "," if str(error).startswith("line ") else ":"
        raise InputError(f"{path}{separator} {error}") from None


def _lines(text: str) -> list[_Line]:
    """Split the lines that hold values. A header, if there is one, decides the separator."""
    texts = [line.strip(" \x1a") for line in text.split("\n")]
    # A comment needs its space, or a row that begins with #N/A or #12 would be lost.
    numbered = [(n, line) for n, line in enumerate(texts, 1) if not re.match(r"#+( |$)", line)]
    headers = (line for _, line in numbered if all(name in line.casefold() for name in _COLUMNS))
    header = next(headers, None)
    sample = header or "".join(line for _, line in numbered)
    separator = next((mark for mark in (";,|\t" if header else ";,") if mark in sample), None)
    lines = []
    for number, line in numbered:
        cells = line.split()
        if separator:
            try:
                cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            except csv.Error as error:
                raise InputError(f"line {number}: {error}. Check its quotes.") from None
        if any(cells := [cell.strip() for cell in cells]):
            lines.append(_Line(number, cells))
    return lines


def _table(header: _Line, lines: list[_Line]) -> Jobs:
    names = [cell.casefold() for cell in header.cells]
    for name in _COLUMNS:
        if names.count(name) != 1:
            raise InputError(
                f"line {header.number}: {names.count(name)} columns are named {name!r}. "
                "Name one each time, weight and due."
            )
    if not lines:
        raise InputError(f"line {header.number}: no job follows the header. Add a line for each.")
    places = [names.index(name) for name in _COLUMNS]
    for line in lines:
        if len(line.cells) <= max(places) or any(line.cells[len(names) :]):
            raise InputError(
                f"line {line.number}: it has {len(line.cells)} cell(s), and the header "
                f"{len(names)}. Give one for each column."
            )
    return Jobs(*([_whole(line, line.cells[place]) for line in lines] for place in places))


def _stream(numbers: list[int], jobs: int | None) -> list[Jobs]:
    if jobs is None:
        jobs, rest = divmod(len(numbers), 3 * _OR_LIBRARY_INSTANCES)
        if rest:
            raise InputError(
                f"its {len(numbers)} numbers are not {_OR_LIBRARY_INSTANCES} instances of one "
                "size. Give the size, as in --option jobs=40. If each line is a job, "
                "add the header time,weight,due."
            )
    if not isinstance(jobs, int) or jobs < 1 or len(numbers) % (3 * jobs):
        raise InputError(
            f"its {len(numbers)} numbers do not make instances of {jobs!r} jobs, which take three "
            "numbers each. Correct `jobs`, or add what is missing."
        )
    columns = [numbers[start : start + jobs] for start in range(0, len(numbers), jobs)]
    found: list[Jobs] = []
    try:
        for start in range(0, len(columns), 3):
            found.append(Jobs(*columns[start : start + 3]))
    except InputError as error:
        raise InputError(f"in instance {len(found) + 1}, {error}") from None
    return found


def _whole(line: _Line, cell: str) -> int:
    text = cell.replace("\N{MINUS SIGN}", "-").replace(",", ".")
    is_number = re.fullmatch(r"[+-]?\d{1,15}(\.\d*)?([eE][+-]?\d\d?)?", text)
    could_be_thousands = re.fullmatch(r"[+-]?[1-9]\d{0,2}\.\d{3}", text)
    if is_number and not could_be_thousands and (number := Decimal(text)) == int(number):
        return int(number)
    raise InputError(
        f"line {line.number}: {cell[:40]!r} is not a whole number. Use up to 15 plain digits. "
        "A comment starts with # and a space, a table with the header time,weight,due."
    )
