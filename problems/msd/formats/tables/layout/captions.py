"""Captions: the words that say what a block, a column or a row of numbers counts."""

import re
from collections.abc import Iterable, Sequence
from enum import Enum

from easylocal.errors import InputError
from problems.msd.formats.tables.cells.calendar_names import plain
from problems.msd.formats.tables.cells.headings import (
    NOT_STAFF,
    Role,
    names_something_else,
    names_staff,
    names_summary,
    role_of,
    words_of,
)
from problems.msd.formats.tables.cells.table import Cell

__all__ = [
    "Counts",
    "NoDemandError",
    "counts_of",
    "listed",
    "matching",
    "question",
    "staff_among",
    "volume_advice",
    "volume_among",
]

_SHOWN = 60  # characters of a caption in a message


class NoDemandError(InputError):
    """A table does not even look like demand, so another sheet may be the one meant."""


class Counts(Enum):
    """What a caption says that its numbers count."""

    STAFF = "staff"
    OTHER = "other"


def counts_of(caption: Cell) -> Counts | None:
    """Return what a caption counts, or None if it does not say."""
    if names_staff(caption):
        return Counts.STAFF
    is_other = names_something_else(caption) or names_summary(caption)
    return Counts.OTHER if is_other or role_of(caption) is Role.FORECAST else None


def staff_among(captions: Sequence[Cell]) -> list[int]:
    """Return the positions of the captions that name staff. `Staff` includes `Drivers`."""
    named = [n for n, caption in enumerate(captions) if names_staff(caption)]
    # Beside Cashiers, Demand may well be that of the customers.
    sure = [n for n in named if not re.search("d[eo]mand", plain(str(captions[n])))]
    if all(role_of(captions[n]) is Role.JOB for n in sure):
        return named
    return [
        n
        for n in named
        if role_of(captions[n]) is not Role.JOB
        or Role.DEMAND in map(role_of, words_of(captions[n]))
    ]


def matching(captions: Iterable[str], wanted: str | None) -> set[str]:
    """Return the captions that are `wanted`, whole or as far as a message shows them."""
    if not wanted:
        return set()
    return {c for c in captions if plain(str(wanted)) in (plain(c), plain(c[:_SHOWN]))}


def listed(captions: Iterable[str], most: int = 12) -> str:
    """Quote the first few captions, and count the others."""
    distinct = list(dict.fromkeys(captions))
    more = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(repr(caption[:_SHOWN]) for caption in distinct[:most]) + more


def volume_advice(volume: str, captions: Iterable[str] = ()) -> str:
    """Return the sentence that says which flags read a volume. `captions` may name handle times."""
    handle_time = next((repr(c[:_SHOWN]) for c in captions if _names_handle_time(c)), "3m")
    return (
        f"To staff for it, give --volume {volume[:_SHOWN]!r} with --handle-time {handle_time} "
        "--service-level 80/20, or for work with no queue with --per-worker 4 or 12/h."
    )


def _names_handle_time(caption: str) -> bool:
    return bool(re.search(r"\b(aht|tmo|dmt|handl(e|ing).time)\b", " ".join(words_of(caption))))


def volume_among(captions: Sequence[str]) -> str:
    """Return the caption that most likely heads the arrivals."""
    return min(captions, key=lambda c: (_names_handle_time(c), role_of(c) is not Role.VOLUME))


def question(captions: Sequence[str]) -> InputError:
    """Return the error that asks which of the captions, if any, heads the workers needed."""
    named = [caption for caption in captions if caption]
    example = min(named, key=lambda caption: counts_of(caption) is Counts.OTHER)[:_SHOWN]
    if all(role_of(caption) in NOT_STAFF for caption in captions):
        return NoDemandError(
            f"its numbers are headed {listed(named)}, and a volume of work or an amount of money "
            f"is not staff. {volume_advice(volume_among(named), named)} If they are workers "
            f"needed already, give --column {example!r}."
        )
    return InputError(
        f"it has numbers under {listed(named)}. "
        f"Say which are the workers needed, like --column {example!r}."
    )
