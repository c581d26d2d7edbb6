"""Read a cell as shift types, or as wishes like `Fri off; Early; no Night Sat`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from easylocal.errors import InputError, suggest
from problems.msd.formats.staff.days import DayReader, means_nothing
from problems.msd.formats.tables.cells.calendar_names import plain
from problems.msd.rostering.staff import Wish

__all__ = ["read_shift_types", "read_wishes"]

_ALL = re.compile(r"[-\u2013\u2014*]*|n/?a|(all|any|alle)( shifts?| types?)?")
_NOT = re.compile(r"\b(?:no|not|never|avoids?|without|(?:all |any )?(?:but|except))\b")
_FILLERS = re.compile(r"\b(?:prefers?|preferably|only|shifts?)\b|:")
_OFF = re.compile(r"\b(?:days? )?(?:off|free|frei)\b")
_AND = re.compile(r" ?([;,|&+]| and | or |/(?!\d)) ?")


@dataclass
class _Part:
    """What stands between two commas: any of a shift type, `off`, a negation, and days."""

    type: str | None
    is_off: bool
    is_against: bool
    days: str
    days_lead: bool

    @property
    def is_only_days(self) -> bool:
        return self.type is None and not self.is_off and not self.is_against


def read_shift_types(text: str, types: Sequence[str]) -> list[str] | None:
    """Return the types in `Early, Late` or `no Night`, or None for all."""
    text, known = plain(text), {plain(name): name for name in types}
    if text in known:
        return [known[text]]
    if _ALL.fullmatch(text):
        return None
    is_excluded, named = bool(_NOT.match(text)), []
    for part in filter(None, _AND.split(text)[::2]):
        if part not in known and re.search(r"\bonly\b" if is_excluded else _NOT, part):
            raise InputError(
                f"{text!r} names both. List the allowed types, or the others after 'no'."
            )
        part = part if part in known else _tidy(_NOT.sub(" ", part))
        for word in [part] if _type(part, known) else part.split():
            if (name := _type(word, known)) is None:
                raise InputError(f"there is no shift type {word!r}. {suggest(word, types)}")
            named.append(name)
    if not named:
        raise InputError(f"{text!r} names no shift type. {suggest('', types)}")
    return [name for name in types if (name in named) != is_excluded]


def read_wishes(text: str, types: Sequence[str], days: DayReader, horizon: int) -> list[Wish]:
    """Return the wishes of a cell. Semicolons always part two, and commas where that is plain."""
    known, wishes = {plain(name): name for name in types}, []
    for piece in (piece.strip() for piece in plain(text).split(";")):
        try:
            for part in [] if means_nothing(piece) else _parts(piece, known):
                if part.type and part.is_off:
                    raise InputError("it has both a shift type and 'off'.")
                if part.type is None and (part.is_off == part.is_against or not part.days):
                    raise InputError("it needs a shift type, or days and 'off'.")
                when = days.days(part.days) if part.days else range(horizon)
                wishes.append(Wish(when, part.type, part.type is None or not part.is_against))
        except InputError as error:
            raise InputError(
                f"{piece[:60]!r} is no wish: {error} Write it like 'Fri off', '{types[0]}', "
                f"'no {types[0]}' or '{types[0]} Mon-Wed', with ; between wishes."
            ) from None
    return wishes


def _parts(piece: str, known: dict[str, str]) -> list[_Part]:
    """Return the wishes of a piece, where each has taken over what it shares with a neighbor."""
    texts = [piece] if piece in known else _AND.split(piece)
    parts: list[_Part] = []
    waiting: list[str] = []  # days that belong to the next wish, as in `Sat, Sun off`
    for joint, text in zip(["", *texts[1::2]], texts[::2], strict=True):
        part, last = _part(text, known), parts[-1] if parts else None
        if last and last.type and last.is_against and not last.days and not part.is_off:
            # One `no` goes on in `no Night, Late` and in `no nights or weekends`.
            part.is_against |= part.is_only_days or not part.days or joint != ","
        if part.is_only_days:
            if last and last.days and not last.days_lead:
                last.days += f", {part.days}"
            else:
                waiting.append(part.days)
            continue
        if waiting and not part.days_lead:
            raise InputError(f"nothing says what is wished for {waiting[0]!r}.")
        part.days, waiting = ", ".join([*waiting, part.days]), []
        if last and last.type and part.type and joint != ",":  # Early or Late Mon
            last.days, part.days = last.days or part.days, part.days or last.days
        parts.append(part)
    if waiting:
        raise InputError(f"nothing says what is wished for {waiting[0]!r}.")
    return parts


def _part(text: str, known: dict[str, str]) -> _Part:
    if text in known:
        return _Part(known[text], False, False, "", False)
    shift_type, marked = None, text
    for name in sorted(known, key=len, reverse=True):
        plural = f"{re.escape(name)}s?|{re.escape(name.removesuffix('y'))}ies"
        found, count = re.subn(rf"(?<!\w)(?:{plural})(?!\w)(?! off)", "\0", text, count=1)
        if count:
            shift_type, marked = known[name], found
            break
    marked, against = _NOT.subn("\0", marked)
    marked, off = _OFF.subn("\0", marked)
    days_lead = "\0" in marked and bool(_tidy(marked.partition("\0")[0]))
    return _Part(shift_type, bool(off), bool(against), _tidy(marked.replace("\0", " ")), days_lead)


def _tidy(text: str) -> str:
    return " ".join(_FILLERS.sub(" ", text).split())


def _type(word: str, known: dict[str, str]) -> str | None:
    return (
        known.get(word) or known.get(word.removesuffix("s")) or known.get(re.sub("ies$", "y", word))
    )
