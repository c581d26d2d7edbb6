"""Read a text table, or choose among the sheets of a workbook."""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import replace

from easylocal.errors import InputError, suggest
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.parsed import ParsedInstance
from problems.msd.formats.tables.cells.delimited import split_single_column, split_table
from problems.msd.formats.tables.cells.headings import (
    NOT_STAFF,
    Role,
    role_of,
    titles_something_else,
    words_of,
)
from problems.msd.formats.tables.cells.staff_headings import is_staff_list
from problems.msd.formats.tables.cells.table import Table
from problems.msd.formats.tables.cells.workbook import read_sheets
from problems.msd.formats.tables.layout.captions import NoDemandError, volume_advice
from problems.msd.formats.tables.meaning.demand import read_demand
from problems.msd.formats.tables.meaning.settings import split_settings, take_settings, take_version
from problems.msd.formats.tables.meaning.shift_types import take_shift_types
from problems.msd.formats.tables.meaning.weights import take_weights
from problems.msd.model.checks import at
from problems.msd.model.days import normalize
from problems.msd.model.rules import Weights

__all__ = ["read_delimited_instance", "read_workbook_instance"]


def read_delimited_instance(
    text: str, options: ReadOptions, cyclic: bool, notes: list[str]
) -> ParsedInstance:
    """Read demand, and any shift types and weights, from a text table such as CSV."""
    table = split_table(text, options.decimal)
    take_version(table)
    rules, own = split_settings(take_settings(table) or {})
    types, weights = take_shift_types(table), take_weights(table)
    options = _for_volumes(options.over(own), ())
    parsed = read_demand(table.without_blank_rows(), options, cyclic, notes, {})
    return replace(
        parsed, shift_types=tuple(types), weights=Weights(**weights), rules=rules, options=options
    )


def read_workbook_instance(
    content: bytes, options: ReadOptions, cyclic: bool, notes: list[str]
) -> ParsedInstance:
    """Read the sheet that was named or looks like demand, with the settings on any sheet."""
    sheets = {table.sheet or "": split_single_column(table) for table in read_sheets(content)}
    visible = [
        name
        for name, table in sheets.items()
        if table.rows and not table.hidden and not is_staff_list(table)
    ]
    names = visible or [name for name, table in sheets.items() if table.rows]
    settings = {}
    for name in names:
        with at(f"sheet {name!r}"):
            take_version(sheets[name])
            if (found := take_settings(sheets[name])) is not None:
                settings[name] = found
    rules, own = split_settings(settings.get(_settings_sheet(settings, "", "options"), {}))
    options = _for_volumes(options.over(own), sheets)
    if options.sheet is not None:
        wanted = options.sheet
        if not (names := [name for name in sheets if normalize(name) == normalize(wanted)][:1]):
            raise InputError(f"there is no sheet {wanted!r}. {suggest(wanted, sheets)}")
    types, weights = {}, {}
    for name in dict.fromkeys(visible + names):
        with at(f"sheet {name!r}"):
            types[name], weights[name] = take_shift_types(sheets[name]), take_weights(sheets[name])
    tables = {name: sheets[name].without_blank_rows() for name in names}
    chosen, parsed = _choose_sheet(tables, options, cyclic, notes, sheets)
    parsed.rules, parsed.options = rules, options
    parsed.shift_types = tuple(types[_settings_sheet(types, chosen, "shift types")])
    parsed.weights = Weights(**weights[_settings_sheet(weights, chosen, "weights")])
    for name in visible:
        unread = name != chosen and not (types[name] or weights[name] or name in settings)
        if unread and {"weights", "rules", "types", "options"} & set(words_of(name)):
            notes.append(
                f"Read nothing from sheet {name!r}. `msd init` shows what a sheet can hold."
            )
    return parsed


def _for_volumes(options: ReadOptions, sheets: Iterable[str]) -> ReadOptions:
    """Let `volume` choose the sheet that has its name, or else the column."""
    if (volume := options.volume) is None:
        return options
    if normalize(volume) in map(normalize, sheets) and options.sheet is None:
        return replace(options, sheet=volume)
    if options.column not in (None, volume):
        raise InputError(
            f"--column {options.column!r} names workers needed, and --volume {volume!r} a volume. "
            "Keep one."
        )
    return replace(options, column=volume)


def _choose_sheet(
    tables: dict[str, Table],
    options: ReadOptions,
    cyclic: bool,
    notes: list[str],
    sheets: Mapping[str, Table],
) -> tuple[str, ParsedInstance]:
    """Try every sheet. One that looks like demand counts even if it has a fault."""
    results: dict[str, tuple[ParsedInstance | InputError, list[str]]] = {}
    for name, table in tables.items():
        own_notes: list[str] = []
        try:
            if options.sheet is options.volume is None and titles_something_else(name):
                raise NoDemandError(
                    "its name suggests a volume of work, which is not staff. "
                    f"{volume_advice(name)} If it does hold workers needed, give --sheet {name!r}."
                )
            results[name] = read_demand(table, options, cyclic, own_notes, sheets), own_notes
        except InputError as error:
            results[name] = error, own_notes
    likely = [name for name in results if not isinstance(results[name][0], NoDemandError)]
    if options.volume is None:
        likely = [name for name in likely if role_of(name) not in NOT_STAFF] or likely
    read = [name for name in likely if isinstance(results[name][0], ParsedInstance)]
    if (options.column or options.where) and len(read) == 1:
        likely = read  # the flag has picked its sheet
    filled = [name for name, table in tables.items() if len(table.rows) > 2]
    if len(candidates := likely or filled or list(tables)[:1]) != 1:
        listed = ", ".join(map(repr, candidates[:30]))
        if likely:
            raise InputError(
                f"several sheets look like demand: {listed}. Choose one with --sheet NAME."
            )
        if candidates:
            volumes = [name for name in candidates if role_of(name) is Role.VOLUME]
            raise InputError(
                f"no sheet looks like demand: {listed}. --sheet NAME says what one lacks."
                + (
                    f" {volume_advice(volumes[0], candidates)}"
                    if volumes and not options.volume
                    else ""
                )
            )
        raise InputError("every sheet is empty. Fill in the demand; `msd init` writes an example.")
    result, own_notes = results[name := candidates[0]]
    if isinstance(result, InputError):
        raise InputError(f"sheet {name!r}: {result}")
    if len(filled) > 1:
        notes.append(f"Read the demand from sheet {name!r}.")
    notes += own_notes
    return name, result


def _settings_sheet(found: Mapping[str, Sized], chosen: str, what: str) -> str:
    """Return the sheet whose settings apply: that of the demand, or the only one with any."""
    sheets = [name for name, settings in found.items() if len(settings)]
    if chosen in sheets or not sheets:
        return chosen
    if any(found[name] != found[sheets[0]] for name in sheets):
        raise InputError(f"sheets {', '.join(map(repr, sheets))} give different {what}. Keep one.")
    return sheets[0]
