"""Read a cell as shift types, or as wishes like `Fri off; Early; no Night Sat`."""

import re
from collections.abc import Sequence

from easylocal.errors import InputError, suggest
from problems.msd.formats.staff.days import DayReader, means_nothing
from problems.msd.formats.tables.cells.calendar_names import plain
from problems.msd.rostering.staff import Wish

__all__ = ["read_shift_types", "read_wishes"]

_ALL = re.compile(r"[-\u2013\u2014*]*|all|any|alle")
_NOT = r"(?:no|not|never|avoids?|without|(?:all )?(?:but|except)) "
_FILLERS = re.compile(r"\b(?:prefers?|preferably|only|shifts?)\b|:")
_OFF = re.compile(r"\b(?:days? )?(?:off|free|frei)\b")
_AND = r" ?(?:[;,/|&+]| and | or ) ?"


def read_shift_types(text: str, types: Sequence[str]) -> list[str] | None:
    """Return the types in `Early, Late` or `no Night`, or None for all."""
    text, known = plain(text), {plain(name): name for name in types}
    if text in known:
        return [known[text]]
    if _ALL.fullmatch(text):
        return None
    is_excluded = bool(re.match(_NOT, text))
    named = []
    for part in filter(None, re.split(_AND, text)):
        if part not in known and re.match(_NOT, part):
            if not is_excluded:
                raise InputError(
                    f"{text!r} names both. List the allowed types, or the others after 'no'."
                )
            part = re.sub(_NOT, "", part, count=1)
        part = part.removesuffix(" only").removeprefix("only ")
        for word in [part] if _type(part, known) else part.split():
            if (name := _type(word, known)) is None:
                raise InputError(f"there is no shift type {word!r}. {suggest(word, types)}")
            named.append(name)
    return [name for name in types if (name in named) != is_excluded]


def read_wishes(text: str, types: Sequence[str], days: DayReader, horizon: int) -> list[Wish]:
    """Return the wishes between semicolons, or between commas if each part is a whole wish."""
    known, wishes = {plain(name): name for name in types}, []
    for piece in filter(None, map(str.strip, plain(text).split(";"))):
        parts = [part.strip() for part in piece.split(",")]
        are_whole = all(_split(part, known) for part in parts)
        for part in [] if means_nothing(piece) else parts if are_whole else [piece]:
            if (found := _split(part, known)) is None:
                raise InputError(
                    f"{part[:60]!r} is no wish. Write it like 'Fri off', '{types[0]}', "
                    f"'no {types[0]}' or '{types[0]} Mon-Wed', with ; between wishes."
                )
            shift_type, wanted, when = found
            wishes.append(Wish(days.days(when) if when else range(horizon), shift_type, wanted))
    return wishes


def _split(text: str, known: dict[str, str]) -> tuple[str | None, bool, str] | None:
    """Return the type of a wish, whether that is wanted, and the text of its days."""
    if text in known:
        return known[text], True, ""
    is_against = bool(re.match(_NOT, text))
    text = re.sub(f"^{_NOT}", "", text)
    for name in sorted(known, key=len, reverse=True):
        rest, count = re.subn(rf"(?<!\w){re.escape(name)}s?(?!\w)", " ", text, count=1)
        if count and not _OFF.search(rest):
            return known[name], not is_against, _tidy(rest)
    rest, count = _OFF.subn(" ", text, count=1)
    is_for_days_off = bool(count) != is_against  # `Fri off`, or `not Fri`
    return (None, True, _tidy(rest)) if is_for_days_off and _tidy(rest) else None


def _tidy(text: str) -> str:
    return " ".join(_FILLERS.sub(" ", text).split())


def _type(word: str, known: dict[str, str]) -> str | None:
    return known.get(word) or known.get(word.removesuffix("s"))
