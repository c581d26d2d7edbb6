"""Read a text table, or choose among the sheets of a workbook."""

import re
from collections.abc import Mapping, Sized
from dataclasses import replace

from easylocal.errors import InputError, suggest
from problems.msd.formats.draft import Draft
from problems.msd.formats.options import Layout
from problems.msd.formats.tables.delimited import split_table
from problems.msd.formats.tables.demand import read_demand
from problems.msd.formats.tables.shift_types import take_shift_types
from problems.msd.formats.tables.table import NoDemandError, Table, as_text
from problems.msd.formats.tables.weights import take_weights
from problems.msd.formats.tables.words import Role, role_of, words_of
from problems.msd.formats.tables.workbook import read_sheets
from problems.msd.model.checks import at
from problems.msd.model.days import plain
from problems.msd.model.rules import Weights

__all__ = ["read_delimited_draft", "read_workbook_draft"]


def read_delimited_draft(text: str, layout: Layout, cyclic: bool, notes: list[str]) -> Draft:
    """Read demand, and any shift types and weights, from CSV and its kin."""
    table = split_table(text, layout.decimal)
    types, weights = take_shift_types(table), take_weights(table)
    draft = read_demand(_without_blank_rows(table), layout, cyclic, notes)
    return replace(draft, shift_types=tuple(types), weights=Weights(**weights))


def read_workbook_draft(content: bytes, layout: Layout, cyclic: bool, notes: list[str]) -> Draft:
    """Read the sheet that was named or looks like demand, with the settings on any sheet."""
    sheets = {table.sheet or "": _split_up(table) for table in read_sheets(content)}
    visible = [name for name, table in sheets.items() if table.rows and not table.hidden]
    names = visible or [name for name, table in sheets.items() if table.rows]
    if layout.sheet is not None:
        wanted = layout.sheet
        if not (names := [name for name in sheets if plain(name) == plain(wanted)][:1]):
            raise InputError(f"there is no sheet {wanted!r}. {suggest(wanted, sheets)}")
    types, weights = {}, {}
    for name in dict.fromkeys(visible + names):
        with at(f"sheet {name!r}"):
            types[name], weights[name] = take_shift_types(sheets[name]), take_weights(sheets[name])
    tables = {name: _without_blank_rows(sheets[name]) for name in names}
    chosen, draft = _choose(tables, layout, cyclic, notes)
    draft.shift_types = tuple(types[_holder(types, chosen, "shift types")])
    draft.weights = Weights(**weights[_holder(weights, chosen, "weights")])
    for name in visible:
        unread = name != chosen and not types[name] and not weights[name]
        if unread and {"weights", "rules", "types"} & set(words_of(name)):
            notes.append(
                f"Read nothing from sheet {name!r}. `msd init` shows what a sheet can hold."
            )
    return draft


def _split_up(table: Table) -> Table:
    """Split a sheet that is a CSV file opened with the wrong delimiter, a line to a cell."""
    if table.width != 1 or not re.search(r"[,;]\d+$", as_text(table.rows[-1][0])):
        return table
    cells = split_table("\n".join(as_text(row[0]) for row in table.rows))
    numbers = [table.numbers[line - 1] for line in cells.numbers]
    return replace(table, rows=cells.rows, numbers=numbers, decimal=cells.decimal)


def _without_blank_rows(table: Table) -> Table:
    return table.only([n for n, row in enumerate(table.rows) if row.count("") < len(row)])


def _choose(
    tables: dict[str, Table], layout: Layout, cyclic: bool, notes: list[str]
) -> tuple[str, Draft]:
    """Try every sheet. One that looks like demand counts even if it has a fault."""
    results: dict[str, tuple[Draft | InputError, list[str]]] = {}
    for name, table in tables.items():
        own_notes: list[str] = []
        try:
            if layout.sheet is None and role_of(name) is Role.VOLUME:
                raise NoDemandError(
                    "its name suggests a volume of work, which is not staff. "
                    f"If it does hold workers needed, give --sheet {name!r}."
                )
            results[name] = read_demand(table, layout, cyclic, own_notes), own_notes
        except InputError as error:
            results[name] = error, own_notes
    likely = [
        name for name, (result, _) in results.items() if not isinstance(result, NoDemandError)
    ]
    read = [name for name in likely if isinstance(results[name][0], Draft)]
    if (layout.column or layout.where) and len(read) == 1:
        likely = read  # the flag has picked its sheet
    filled = [name for name, table in tables.items() if len(table.rows) > 2]
    if len(candidates := likely or filled or list(tables)[:1]) != 1:
        listed = ", ".join(map(repr, candidates[:30]))
        if likely:
            raise InputError(
                f"several sheets look like demand: {listed}. Choose one with --sheet NAME."
            )
        if candidates:
            raise InputError(
                f"no sheet looks like demand: {listed}. --sheet NAME says what one lacks."
            )
        raise InputError("every sheet is empty. Fill in the demand; `msd init` writes an example.")
    result, own_notes = results[name := candidates[0]]
    if isinstance(result, InputError):
        raise InputError(f"sheet {name!r}: {result}")
    if len(filled) > 1:
        notes.append(f"Read the demand from sheet {name!r}.")
    notes += own_notes
    return name, result


def _holder(found: Mapping[str, Sized], chosen: str, what: str) -> str:
    """Return the sheet whose settings apply: that of the demand, or the only one with any."""
    holders = [name for name, settings in found.items() if len(settings)]
    if chosen in holders or not holders:
        return chosen
    if any(found[name] != found[holders[0]] for name in holders):
        raise InputError(f"sheets {', '.join(map(repr, holders))} give different {what}. Keep one.")
    return holders[0]
