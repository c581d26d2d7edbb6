"""Several blocks below each other, such as calls above agents: keep those that hold staff."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from problems.msd.formats.tables.cells.headings import (
    WORKERS,
    Role,
    names_staff,
    names_summary,
    role_of,
    titles_something_else,
    week_number,
)
from problems.msd.formats.tables.cells.labels import cell_type, label_of
from problems.msd.formats.tables.cells.table import Cell, Table, is_figure
from problems.msd.formats.tables.layout.captions import Counts, counts_of, matching, question

__all__ = ["Selection", "keep_staff_blocks"]

_CAPTION_ROLES = (None, *WORKERS, Role.VOLUME, Role.MEASURE, Role.MONEY, Role.FORECAST, Role.SITE)


@dataclass
class _Block:
    """Rows of numbers with the headings above them. The nearest of `captions` comes first."""

    captions: list[str]
    counts: Counts | None
    headers: list[int]  # its first rows that name columns
    rows: list[int] = field(default_factory=list)

    @property
    def name(self) -> str:
        telling = [caption for caption in self.captions if _counts(caption) is self.counts]
        return (telling or self.captions or [""])[0]


class Selection(NamedTuple):
    """The rows to read, the names of their blocks, and whether the user has named those."""

    table: Table
    names: list[str]
    is_wanted: bool


def keep_staff_blocks(table: Table, wanted: str | None, notes: list[str]) -> Selection:
    """Leave out the blocks that count something else, or whose caption is not `wanted`."""
    blocks = _blocks(table)
    chosen = [block for block in blocks if matching(block.captions, wanted)]
    kept = chosen or [block for block in blocks if block.counts is not Counts.OTHER]
    has_evidence = chosen or any(block.counts or not block.captions for block in kept)
    if len(blocks) < 2 or len(kept) == len(blocks) or (kept and wanted and not has_evidence):
        return Selection(table, [block.name for block in blocks], bool(chosen))
    if not has_evidence:
        raise question([block.name for block in blocks])
    rows = {row for block in kept for row in block.rows}
    for block in blocks:
        if block.rows[0] not in rows:
            first, last = table.place(block.rows[0]), table.place(block.rows[-1])
            notes.append(
                f"Left out {first} to {last}, headed {block.name[:60]!r}. "
                "--column chooses a block by its heading."
            )
    if not kept[0].headers:
        rows.update(blocks[0].headers)
    return Selection(table.only(sorted(rows)), [block.name for block in kept], bool(chosen))


def _blocks(table: Table) -> list[_Block]:
    """Split a table at each run of headings that says what the numbers below it are."""
    is_data = list(_are_data(table))
    runs = [(key, list(rows)) for key, rows in groupby(range(len(is_data)), is_data.__getitem__)]
    blocks = [_Block([], None, [])]
    for position, (has_numbers, rows) in enumerate(runs):
        if not has_numbers and position < len(runs) - 1:
            rows_before = [row for row in rows if _is_empty_demand(table.rows[row])]
            # Closed hours at the end of a block are no headings of the next.
            while blocks[-1].rows and rows and rows[0] in rows_before:
                blocks[-1].rows.append(rows.pop(0))
            block = _headed_by(table, rows)
            if not any(_has_demand(table.rows[row]) for row in blocks[-1].rows):
                block.rows = blocks.pop().rows  # titles, or figures like the handling time
                blocks.append(block)
            elif _starts_block(block, blocks[-1], table, runs[position + 1][1][0]):
                blocks.append(block)
        blocks[-1].rows += rows
    return blocks


def _are_data(table: Table) -> Iterator[bool]:
    """Yield whether each row has numbers, or is a timed row of a measure that lacks its number."""
    above: list[Cell] = []
    for row in table.rows:
        if any(map(is_figure, reversed(row))):
            above = row
            yield True
        else:
            pairs = [
                (cell_type(a), cell_type(b)) for a, b in zip(row, above, strict=False) if a != ""
            ]
            yield {("time", "time"), ("text", "text")} <= set(pairs) and all(
                a == b for a, b in pairs
            )


def _is_empty_demand(row: list[Cell]) -> bool:
    types = [found for cell in row if (found := cell_type(cell)) != "empty"]
    return types in (["time"], ["day", "time"], ["time", "time"])


def _has_demand(row: list[Cell]) -> bool:
    numbers = sum(map(is_figure, row))
    return numbers > 1 or (numbers == 1 and any(map(label_of, row)))


def _headed_by(table: Table, rows: list[int]) -> _Block:
    captions: list[str] = []
    headers = []
    for index in reversed(rows):
        cells = [cell for cell in table.rows[index] if cell != ""]
        words = {
            str(cell)
            for cell in cells
            if cell_type(cell) == "text" and role_of(cell) in _CAPTION_ROLES
            if week_number(cell) is None
        }
        if len(cells) > 1 and not _is_empty_demand(cells):
            headers.append(index)
            words = {word for word in words if _counts(word)} or words
        captions += words if len(words) == 1 else []
    return _Block(captions, next(filter(None, map(_counts, captions)), None), headers)


def _counts(caption: str) -> Counts | None:
    if names_staff(caption):
        return Counts.STAFF
    is_other = titles_something_else(caption) or (counts_of(caption) and names_summary(caption))
    return Counts.OTHER if is_other else None


def _starts_block(block: _Block, before: _Block, table: Table, first: int) -> bool:
    """Tell the headings of a new block from a remark, a day, or the header of a new page."""
    if block.headers:
        return not set(block.captions) <= set(before.captions)
    if block.counts is Counts.STAFF:
        return before.counts is Counts.OTHER
    if block.counts is None or before.counts is None or not names_summary(block.name):
        return False
    # The header of a list names its column of staff for all rows.
    if any(names_staff(cell) for row in before.headers for cell in table.rows[row][1:]):
        return False
    opening = next(table.rows[row] for row in before.rows if _has_demand(table.rows[row]))
    return opening[0] == table.rows[first][0]
