"""Tell a file's format by its content, and hand it to its reader.

The readers of tables take long to import, so only a table imports them.
"""

import re
from contextlib import suppress
from os import PathLike
from pathlib import Path

from easylocal.errors import InputError
from problems.msd.formats.dbai import is_dbai, parse_dbai
from problems.msd.formats.dzn import is_dzn, parse_dzn
from problems.msd.formats.options import SIZING, ReadOptions, flag_of
from problems.msd.formats.parsed import ParsedInstance
from problems.msd.formats.tables.cells.workbook import is_workbook
from problems.msd.formats.text import decode, read_bytes
from problems.msd.formats.toml_reader import demand_file, parse_toml
from problems.msd.model.checks import at

__all__ = ["files_of", "parse_file"]

_TOML = re.compile(r"^[ \t]*+(?:\[demand[].]|format_version *=)", re.MULTILINE)


def parse_file(
    path: Path,
    options: ReadOptions,
    cyclic: bool | None,
    notes: list[str],
    pointed_to: bool = False,
) -> ParsedInstance:
    """Read the file at `path`. `pointed_to` says that a TOML file named it as its demand."""
    content = read_bytes(path)
    if is_workbook(content):
        from problems.msd.formats.tables.meaning.sheets import read_workbook_instance

        return read_workbook_instance(content, options, cyclic is not False, notes)
    text, assumed = decode(content, options.encoding)
    suffix = path.suffix.lower()
    unused = options.given().keys() - {"slot_minutes", "encoding", *SIZING}

    def read_demand_file(file: str, own: ReadOptions, own_cyclic: bool | None) -> ParsedInstance:
        unused.clear()
        is_cyclic = own_cyclic if cyclic is None else cyclic
        with at(f"demand.file {file}"):
            return parse_file(path.parent / file, options.over(own.given()), is_cyclic, notes, True)

    if suffix == ".toml" or _TOML.search(text):
        if pointed_to:
            raise InputError("it is a TOML file too. Point to the table of demand itself.")
        parsed = parse_toml(text, notes, read_demand_file)
    elif suffix == ".dzn" or is_dzn(text):
        parsed = parse_dzn(text, notes)
    elif is_dbai(text):
        parsed = parse_dbai(text, notes)
    elif text.lstrip().startswith(("{", "<", "%PDF")):
        raise InputError(
            "it holds JSON, markup or PDF, not demand. Give a table (CSV, XLSX, XLS, ODS), or a "
            "TOML, DBAI or MiniZinc file. If this is a plan, name the demand before it."
        )
    else:
        from problems.msd.formats.tables.meaning.sheets import read_delimited_instance

        parsed = read_delimited_instance(text, options, cyclic is not False, notes)
        unused &= {"sheet"}
    if unused:
        flags = " and ".join(map(flag_of, sorted(unused)))
        raise InputError(f"{flags} does not apply to this kind of file. Leave it out.")
    parsed.options = options.over(parsed.options.given())
    names = [*parsed.day_names, *(t.name for t in parsed.shift_types), parsed.name]
    if assumed and not all(map(str.isascii, names)):
        notes.append(f"It is not UTF-8: read it as {assumed}. If names look wrong, use --encoding.")
    return parsed


def files_of(path: str | PathLike[str]) -> list[Path]:
    """Return the files that `read(path)` reads: that one, and any demand file it points to."""
    path = Path(path)
    with suppress(ValueError, RecursionError):  # it is no TOML
        if path.is_file() and (file := demand_file(decode(read_bytes(path))[0])):
            return [path, path.parent / file]
    return [path]
