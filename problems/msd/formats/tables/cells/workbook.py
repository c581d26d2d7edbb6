"""Open an XLSX, XLS or ODS workbook within the limits."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from easylocal.errors import InputError
from problems.msd.formats.tables.cells.table import Table
from problems.msd.model.limits import MAX_CELLS, MAX_UNPACKED_BYTES

__all__ = ["is_workbook", "read_sheets"]

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SECONDS = 120


def is_workbook(content: bytes) -> bool:
    """Recognise a workbook by its first bytes, whatever its name."""
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(content: bytes) -> list[Table]:
    """Return every worksheet as a table.

    Calamine allocates the whole rectangle from a sheet's first cell to its last before its size
    can be asked, and aborts the process if that fails. Two cells far apart in a tiny file can take
    gigabytes. So it runs in a child process whose memory is capped.
    """
    if content.startswith(_ZIP):
        _check_archive(content)
    script = Path(__file__).with_name("workbook_child.py")
    try:
        child = subprocess.run(
            [sys.executable, "-P", script, str(MAX_CELLS)],
            input=content,
            capture_output=True,
            timeout=_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"it takes more than the limit of {_SECONDS} s to open. Save the demand alone, as CSV."
        ) from None
    # The child names each sheet before it reads it, so the last word says where it stopped.
    messages = [json.loads(line) for line in child.stdout.split(b"\n")[:-1]]
    if child.returncode == 0:
        return [Table(**message) for message in messages if "rows" in message]
    last = messages[-1] if messages else {}
    if "error" in last and "Cell limit" not in last["error"]:
        raise _unreadable(last["error"])
    sheets = [message["sheet"] for message in messages if "sheet" in message]
    culprit = f"sheet {sheets[-1]!r}" if sheets else "a sheet"
    raise InputError(
        f"{culprit} takes the workbook past the limit of "
        f"{MAX_CELLS:,} cells, counting empty ones up to the last. Delete stray cells far from "
        "the table, or save the demand alone."
    )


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
