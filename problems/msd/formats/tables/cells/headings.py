"""What a heading says about the cells under it."""

import re
from functools import cache, lru_cache

from problems.msd.formats.tables.cells.calendar_names import plain
from problems.msd.formats.tables.cells.table import Cell
from problems.msd.formats.tables.cells.words import (
    COUNTS,
    EXTREMES,
    FILLERS,
    FULL_TIME,
    LATE,
    METRIC,
    MODIFIERS,
    PEOPLE,
    PHRASES,
    PLANS,
    SUPPLY,
    TEAMS,
    Role,
)

__all__ = [
    "NOT_STAFF",
    "WORKERS",
    "Role",
    "means_closed",
    "names_metric",
    "names_something_else",
    "names_staff",
    "names_staff_alone",
    "names_sum",
    "names_summary",
    "role_of",
    "titles_something_else",
    "week_number",
    "words_of",
]

NOT_STAFF = (Role.VOLUME, Role.MEASURE, Role.MONEY)
WORKERS = (Role.STAFF, Role.JOB, Role.DEMAND)

_SUMMARIES = {*NOT_STAFF, Role.TOTAL, Role.HOUR, Role.MINUTE, Role.LENGTH}
_CLOSED = re.compile(
    "[-\u2013\u2014]*|closed|off|geschlossen|ferme|cerrado|chiuso|fechado|gesloten|stangt|lukket|"
    "stengt|suljettu|zamkniete|nieczynne|zavreno|zarva|inchis|kapali|закрыто|выходнои|κλειστα"
)
_ENDS_IN_FIGURE = re.compile(r": ?[$€£]?\d+(?:[.,]\d+)?(?: ?[^\W\d]+)?$")  # Rate: 12.50 EUR
_QUANTITY = re.compile(r"(?<![\d-])\d{1,3}(?: ?%|[ -]) ?[^\W\d]+|\d ?%")  # 24 beds
_SHORTEST_PART = 5  # letters of a word that counts at the end of a compound


@lru_cache(maxsize=4096)
def words_of(cell: Cell) -> tuple[str, ...]:
    """Return the normalized words of a cell, also from snake_case and camelCase."""
    if not isinstance(cell, str):
        return ()
    text = plain(
        re.sub(r"(?<=[a-z])(?=[A-Z][A-Za-z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", cell[:200])
    )
    for phrase, meaning in PHRASES.items():
        text = re.sub(phrase, meaning, text)
    return tuple(re.findall(r"[^\W\d_]+", text))


@cache
def _vocabulary() -> dict[str, Role]:
    return {plain(word): role for role in reversed(Role) for word in role.value.split()}


@lru_cache(maxsize=4096)
def _roles_of_word(word: str) -> frozenset[Role]:
    """Look a word up whole, and else by its start and its end, as in Kundenberater."""
    known = _vocabulary()
    if word in known:
        return frozenset([known[word]])
    starts = [f"{word[:length]}*" for length in range(4, len(word) + 1)]
    ends = [word[cut:] for cut in range(3, len(word) - _SHORTEST_PART + 1)]
    if not TEAMS.isdisjoint(ends):
        return frozenset()
    return frozenset(known[part] for part in starts + ends if part in known)


@lru_cache(maxsize=4096)
def role_of(cell: Cell) -> Role | None:
    """Return the role that a heading names, if any."""
    words = words_of(cell)
    found: set[Role] = set()
    for word, following in zip(words, [*words[1:], ""], strict=False):
        found |= _roles_of_word(word) - ({Role.VOLUME} if following in TEAMS else set())
    if not found - {Role.TOTAL} and (not COUNTS.isdisjoint(words) or str(cell).isalpha()):
        plurals = [_vocabulary().get(f"{word}s") for word in words]
        found |= {Role.VOLUME}.intersection(plurals)
    is_ratio = not {"per", "pro", "par", "por"}.isdisjoint(words)
    if Role.VOLUME in found and (is_ratio or not PEOPLE.isdisjoint(words)):
        found -= {Role.STAFF, Role.JOB}  # calls per agent, people served
    if found == {Role.DAY, Role.WEEK}:
        return Role.WEEKDAY
    return next((role for role in Role if role in found), None)


def names_metric(cell: Cell) -> bool:
    """Say whether a heading says that its column names what each row counts."""
    return not METRIC.isdisjoint(words_of(cell))


def names_staff(cell: Cell) -> bool:
    """Say whether a heading names the workers needed, and not those who are scheduled."""
    return role_of(cell) in WORKERS and not names_something_else(cell)


def names_staff_alone(cell: Cell) -> bool:
    """Say whether a heading names staff and nothing more, unlike `Night staff` or `Porters`."""
    roles = {role_of(word) for word in words_of(cell) if word not in FILLERS}
    return (
        names_staff(cell)
        and roles <= {Role.STAFF, Role.DEMAND, Role.DAY}
        and "day" not in words_of(cell)[:1]
    )


def names_something_else(cell: Cell) -> bool:
    """Say whether a heading names a volume, a measure, money, or the staff who are there."""
    words = words_of(cell)
    is_supply = not SUPPLY.isdisjoint(words) and Role.DEMAND not in map(role_of, words)
    return is_supply or role_of(cell) in NOT_STAFF


def titles_something_else(cell: Cell) -> bool:
    """Say whether a title says that its table holds a volume, a measure or money.

    A title says more than a heading: `Patient transport` and `Ward 3, 24 beds` are workplaces.
    """
    if not isinstance(cell, str) or role_of(cell) not in NOT_STAFF:
        return False
    if _ENDS_IN_FIGURE.search(cell) or not PLANS.isdisjoint(words_of(cell)):
        return False
    words = words_of(_QUANTITY.sub(" ", cell))
    kept = [
        word
        for word, following in zip(words, [*words[1:], "of"], strict=False)
        if word not in MODIFIERS or following in FILLERS or _roles_of_word(following)
    ]
    return role_of(" ".join(kept)) in NOT_STAFF


@lru_cache(maxsize=4096)
def names_sum(cell: Cell) -> bool:
    """Say whether a heading has a word for a sum or an average."""
    return any(Role.TOTAL in _roles_of_word(w) and w not in EXTREMES for w in words_of(cell))


@lru_cache(maxsize=4096)
def names_summary(cell: Cell) -> bool:
    """Say whether a heading names a figure about the demand: Total, FTE, Paid hours, Calls.

    Unless it says FTE, every word must be known, since `Parcel sorting` may well be demand.
    """
    words = [w for w in words_of(cell) if w not in FILLERS and role_of(cell) is not Role.SITE]
    if "fte" in words and LATE.isdisjoint(words):
        return True
    if str(cell)[:1].isdigit():  # 24 hours
        return names_sum(cell)
    own = FULL_TIME | SUPPLY
    says_so = any(word in own or _roles_of_word(word) & _SUMMARIES for word in words)
    return names_sum(cell) or (says_so and all(w in own or _roles_of_word(w) for w in words))


@lru_cache(maxsize=4096)
def means_closed(cell: Cell) -> bool:
    """Say whether a cell is empty, a dash, or a word for closed."""
    return isinstance(cell, str) and bool(_CLOSED.fullmatch(plain(cell)))


def week_number(cell: Cell) -> int | None:
    """Return the number in `Week 2`, `KW 14`, `W2` or `2026-W10`."""
    pattern = r"(?:\d{4}[-/ ]?)?([^\W\d]+)\.?[ -]?(\d{1,3})(?:[/ -]\d{4})?:?"
    if isinstance(cell, str) and (match := re.fullmatch(pattern, cell)):
        is_week = match[1].lower() in ("w", "cw") or _vocabulary().get(plain(match[1])) is Role.WEEK
        return int(match[2]) if is_week else None
    return None
