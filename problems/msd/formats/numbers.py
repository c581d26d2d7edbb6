"""Numbers as people write them: with a decimal point or comma, and grouped thousands."""

import re
from collections.abc import Iterable
from functools import lru_cache

from easylocal.errors import InputError

__all__ = ["decimal_mark", "is_number", "parse_number"]

_POINT = re.compile(
    r"[-+]?(?:(?:[1-9]\d{0,2}(?:[, '\u2019]\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII
)
_SWAP_MARKS = str.maketrans(",.", ".,")
_GROUPING = str.maketrans("", "", ", '\u2019")


@lru_cache(maxsize=4096)
def _read(text: str, mark: str) -> float | None:
    text = text.replace("\u2212", "-")
    if mark == "comma":
        text = text.translate(_SWAP_MARKS)
    return float(text.translate(_GROUPING)) if len(text) < 400 and _POINT.fullmatch(text) else None


def is_number(text: str) -> bool:
    """Say whether `text` is a number with either decimal mark."""
    if ":" in text:  # spares the cache a long table's timestamps
        return False
    return _read(text, "point") is not None or _read(text, "comma") is not None


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Return `point` or `comma` by the first number that only one of them can read."""
    for text in texts:
        point, comma = _read(text, "point"), _read(text, "comma")
        if (point is None) != (comma is None):
            return "point" if comma is None else "comma"
    return None


def parse_number(text: str, mark: str | None = None) -> float:
    """Read a number. `mark` settles whether 1.234 is about one or about a thousand."""
    point, comma = _read(text, "point"), _read(text, "comma")
    if point is None:
        if comma is None:
            raise InputError(f"{text[:40]!r} is not a number. Write it like 4 or 4.5.")
        return comma
    if comma is None or comma == point or mark == "point":
        return point
    if mark == "comma":
        return comma
    raise InputError(
        f"{text!r} is {point:g} with a decimal point, or {comma:g} with a decimal comma. "
        "Say which with --decimal point or --decimal comma."
    )
