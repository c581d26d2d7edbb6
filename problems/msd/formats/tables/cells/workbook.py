"""Open an XLSX, XLS or ODS workbook within the limits."""

import io
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from easylocal.errors import InputError
from problems.msd.formats.tables.cells.table import Table
from problems.msd.model.limits import MAX_CELLS, MAX_UNPACKED_BYTES

__all__ = ["is_workbook", "read_sheets"]

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SECONDS = 120
_CHILD = Path(__file__).with_name("workbook_child.py")


def is_workbook(content: bytes) -> bool:
    """Recognise a workbook by its first bytes, whatever its name."""
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(content: bytes) -> list[Table]:
    """Return every worksheet as a table.

    Calamine allocates the whole rectangle from a sheet's first cell to its last before its size
    can be asked, and aborts the process if that fails. Two cells far apart in a tiny file can take
    gigabytes. So it runs in a child process with capped memory, and here only if none can start.
    """
    if content.startswith(_ZIP):
        _check_archive(content)
    if not (messages := _read_in_child(content)):
        from problems.msd.formats.tables.cells.hidden_cells import inspect_workbook
        from problems.msd.formats.tables.cells.workbook_child import convert

        convert(content, MAX_CELLS, inspect_workbook, messages.append)
    # The exit status is no guide: it is always 0 to a parent that ignores SIGCHLD.
    if "done" in (last := messages[-1]):
        return [Table(**message) for message in messages if "rows" in message]
    if "error" in last and "Cell limit" not in last["error"]:
        raise _unreadable(last["error"])
    # Each sheet is named before it is read, so the last one named is where the reading stopped.
    sheets = [f"sheet {message['sheet']!r}" for message in messages if "sheet" in message]
    raise InputError(
        f"{sheets[-1] if sheets else 'a sheet'} takes the workbook past the limit of "
        f"{MAX_CELLS:,} cells, counting empty ones up to the last. Delete stray cells far from "
        "the table, or save the demand alone."
    )


def _read_in_child(content: bytes) -> list[dict[str, Any]]:
    """Return the messages of the child process, or none if it cannot be started."""
    if not sys.executable or getattr(sys, "frozen", False):  # then it is no Python to run
        return []
    command = [sys.executable, "-P", str(_CHILD), str(MAX_CELLS)]
    try:
        child = subprocess.run(command, input=content, capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(
            f"it takes more than the limit of {_SECONDS} s to open. Save the demand alone, as CSV."
        ) from None
    except (OSError, RuntimeError):  # the second in a subinterpreter
        return []
    return [json.loads(line) for line in re.findall(rb"\x1e(.*)\n", child.stdout)]


def _check_archive(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            # A member that is larger than it claims fails its checksum.
            damaged = size <= MAX_UNPACKED_BYTES and archive.testzip()
    except Exception as error:  # each decompressor has its own exceptions
        raise _unreadable(str(error)) from None
    if damaged:
        raise _unreadable(f"{damaged} is damaged")
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"it unpacks to {size >> 20:,} MiB, more than the limit of "
            f"{MAX_UNPACKED_BYTES >> 20} MiB. Save the demand alone, as CSV."
        )


def _unreadable(cause: str) -> InputError:
    return InputError(
        f"it cannot be opened as a workbook ({cause[:200]}). "
        f"Save it again as XLSX or CSV, without a password and within {MAX_CELLS:,} cells."
    )
