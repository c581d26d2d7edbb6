"""The names of weekdays and months in the languages of planners' tables.

`calendar_names.json` is taken from the Unicode CLDR (Copyright Unicode, Inc., Unicode License v3).
"""

import json
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

from problems.msd.model import days as model

__all__ = ["is_weekday", "month_number", "plain", "week_by_initials", "weekdays_of"]

# Abbreviations that people type, and that CLDR does not list.
_TYPED = {
    "tr": [
        "pts/ptesi/pzts/pt",
        "sl/sa",
        "çrş/çarş/ça",
        "prş/perş/pe",
        "cm/cu",
        "cts/ctesi/cmts/ct",
        "pzr/pz/pa",
    ]
}
# In these, any start of a month's name will do. The others would make `mar` ambiguous.
_FIRST_LANGUAGES = ("en", "de", "de_AT", "fr", "es", "it", "pt", "nl", "sv")
# These start like a weekday, but are words of their own.
_NOT_DAYS = ("dienst", "frei")
_NAME = re.compile(r"([^\W\d_]{2,})\.?|([^\W\d_]{3,})\.?[ _-]?\(?\d{1,3}\)?")


def plain(text: str) -> str:
    """Return `text` without case or accents, and with Turkish's two letters i as one."""
    return model.normalize(text).replace("\u0131", "i")


@cache
def _languages() -> dict[str, dict[str, list[str]]]:
    content = Path(__file__).with_suffix(".json").read_bytes()
    names: dict[str, dict[str, list[str]]] = json.loads(content)
    for language, typed in _TYPED.items():
        pairs = zip(names[language]["days"], typed, strict=True)
        names[language]["days"] = ["/".join(pair) for pair in pairs]
    return names


@cache
def _index(part: str) -> dict[str, dict[str, int]]:
    """Return the position of each day or month by its name, and then by its language."""
    index: dict[str, dict[str, int]] = {}
    for language, names in _languages().items():
        forms = [(form, n) for n, own in enumerate(names[part]) for form in own.split("/")]
        # Names as they are spelled come last and win, as only an accent parts Slovak st from št.
        for form, number in [*((plain(form), n) for form, n in forms), *forms]:
            index.setdefault(form, {})[language] = number
    return index


@lru_cache(maxsize=8192)
def _readings(label: str) -> dict[str, int]:
    if not (match := _NAME.fullmatch(label.strip())):
        return {}
    word, index = (match[1] or match[2]).lower(), _index("days")
    singular = plain(word).removesuffix("s") if len(word) > 5 else ""  # Mondays, samstags
    return index.get(singular, {}) | index.get(plain(word), {}) | index.get(word, {})


def is_weekday(label: str) -> bool:
    """Say whether `label` names a weekday in some language, like `Tue`, `Cuma` or `Mar2`."""
    return (model.is_weekday(label) or bool(_readings(label))) and label.lower() not in _NOT_DAYS


def weekdays_of(labels: Sequence[str]) -> list[int] | None:
    """Return the weekday (Monday is 0) of each label, if one language fits them all."""
    if (weekdays := model.weekdays_of(labels)) is not None:
        return weekdays
    readings = [_readings(label) for label in labels]
    for language, names in _languages().items():
        if any(language in reading for reading in readings):
            week = [forms.partition("/")[0] for forms in names["days"]]
            found = [
                reading.get(language, _beside(week, label))
                for label, reading in zip(labels, readings, strict=True)
            ]
            if None not in found:
                return [day for day in found if day is not None]
    return None


def _beside(week: list[str], label: str) -> int | None:
    """Return the weekday of an abbreviation, like `Thurs`, in the language of `week`."""
    weekdays = model.weekdays_of([*week, label])
    return weekdays[-1] if weekdays else None


@cache
def _weeks() -> list[list[tuple[str, str]]]:
    """Return the plain name and the initial of each day, in each language."""
    weeks = [zip(own["days"], own["initials"], strict=True) for own in _languages().values()]
    weeks.append(zip(_languages()["en"]["days"], "mtwrfsu", strict=True))  # as in timetables
    return [[(plain(name), plain(initial)) for name, initial in week] for week in weeks]


def week_by_initials(cells: Sequence[str]) -> list[int] | None:
    """Return the weekdays of a run like M T W Th F, in which only the order tells them apart."""
    typed = [plain(cell).rstrip(".") for cell in cells]
    firsts = set()
    for week in _weeks():
        for first in range(7) if len(typed) == 7 else [0]:
            days = zip(typed, (2 * week)[first:], strict=False)
            if all(name.startswith(text) or text == initial for text, (name, initial) in days):
                firsts.add(first)
    return (
        [(first + n) % 7 for first in firsts for n in range(len(typed))]
        if len(firsts) == 1
        else None
    )


@lru_cache(maxsize=1024)
def month_number(word: str, any_language: bool) -> int | None:
    """Return the month that a plain word names. Rarer languages count only if `any_language`."""
    index = _index("months")
    months = {
        month
        for name, readings in index.items()
        if name.startswith(word) or (word, name) == ("mrz", "marz")
        for language, month in readings.items()
        if language in _FIRST_LANGUAGES
    }
    if not months and any_language:
        months = set(index.get(word, {}).values())
    return months.pop() + 1 if len(months) == 1 else None
