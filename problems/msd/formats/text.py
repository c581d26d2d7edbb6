"""From a path to text, however it was saved. Every reader starts here."""

import codecs
import re
from pathlib import Path

from easylocal.errors import InputError, suggest
from problems.msd.formats.tables.cells.calendar_names import is_weekday
from problems.msd.model.limits import MAX_FILE_BYTES, MAX_ROWS, check_limit

__all__ = ["decode", "read_bytes"]

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "cp850",
    "mac_roman",
    "cp852",
]
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_WIDE_SPACE = re.compile("[\u00a0\u2007\u2009\u202f]")


def read_bytes(path: Path) -> bytes:
    """Return the content of a file that is neither empty nor too large."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"there is no such file. {_suggest_file(path)}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"it cannot be read ({cause}). Name a file that you may read.") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(
            f"it is larger than the limit of {MAX_FILE_BYTES >> 20} MiB. "
            "Keep only the rows and columns that the plan needs."
        )
    if not content.strip():
        raise InputError("the file is empty. Check that it was saved; `msd init` writes examples.")
    return content


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """Return the text with plain line ends, and the code page if one had to be assumed."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    known, assumed = marked or encoding or _unmarked_utf16(content), None
    try:
        text = content.decode(known or "utf-8")
    except UnicodeError as error:
        if known:
            raise InputError(
                f"byte {getattr(error, 'start', 0)} is not {known} text. "
                "Save the file as UTF-8, or name its --encoding."
            ) from None
        assumed = max(_CODE_PAGES, key=lambda page: _weekdays_in(content, page))
        text = content.decode(assumed, "replace")
    text = text.rstrip("\0")
    if "\0" in text:
        raise InputError("it is neither text nor a workbook. Save it as CSV or XLSX.")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    check_limit(text.count("\n"), MAX_ROWS, "lines", "Keep only the rows that the plan needs.")
    if not text.isascii() or "\x1a" in text:
        text = _WIDE_SPACE.sub(" ", _INVISIBLE.sub("", text))
    return text, assumed


def _unmarked_utf16(content: bytes) -> str | None:
    head = content[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) < len(head) / 4 or min(even, odd) > len(head) / 20:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _weekdays_in(content: bytes, code_page: str) -> int:
    """Count the names of weekdays, the only accented text that changes what a table means."""
    words = set(re.findall(r"[^\W\d]+", content[:100_000].decode(code_page, "replace")))
    found = sum(map(is_weekday, words))
    return found if found >= 5 else 0  # fewer may be chance


def _suggest_file(path: Path) -> str:
    try:
        hint = suggest(path.name, [other.name for other in path.parent.iterdir()])
    except OSError:
        return "Check the folder's name."
    return hint if hint.startswith("Did") else "Check its name."
