"""The names of days: weekdays in European languages, dates, and choices such as Mon-Fri."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache
from itertools import pairwise

from easylocal.errors import InputError, suggest
from problems.msd.model.checks import whole
from problems.msd.model.limits import MAX_DAYS

__all__ = [
    "WEEKDAYS",
    "are_consecutive",
    "day_choices",
    "default_day_names",
    "format_day_choices",
    "is_weekday",
    "name_days",
    "normalize",
    "select_days",
    "week_starts",
    "weekday_readings",
    "weekdays_of",
]

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

# A day is known by any start of its name. A slash adds another form, matched whole.
_LANGUAGES = [
    [day.split("/") for day in week.split()]
    for week in (
        "monday tuesday wednesday/weds/wen thursday friday saturday sunday",
        "montag dienstag mittwoch donnerstag freitag samstag/sonnabend sonntag",
        "lundi mardi mercredi jeudi vendredi samedi dimanche",
        "lunes martes miercoles jueves viernes sabado domingo",
        "lunedi martedi mercoledi giovedi venerdi sabato domenica",
        "segunda-feira terca-feira quarta-feira quinta-feira sexta-feira sabado domingo",
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
        "mandag tisdag onsdag torsdag fredag lordag sondag",
        "mandag tirsdag onsdag torsdag fredag lordag sondag",
        "maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai",
        "poniedzialek/pn wtorek sroda czwartek piatek/pt sobota/sb niedziela/nd/ndz",
        "pondeli utery streda ctvrtek/ct patek sobota nedele",
        "hetfo kedd szerda csutortok pentek szombat vasarnap",
        "luni marti miercuri joi vineri sambata duminica",
        "понедельник/пн вторник среда четверг/чт пятница/пт суббота/сб воскресенье/вс",  # noqa: RUF001
        "δευτερα τριτη τεταρτη πεμπτη παρασκευη σαββατο κυριακη",
    )
]
_LABEL = re.compile(r"([^\W\d_]+(?:[- ]feira)?)\.?(?:[ _-]?\(?\d{1,3}\)?)?")


def normalize(text: str) -> str:
    """Return `text` without case, accents or stray spaces, for comparing what people type."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ø", "o").replace("ł", "l"))
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def default_day_names(days: int) -> tuple[str, ...]:
    """Return Mon to Sun, then `Mon 2` and so on, for whole weeks, and else `Day 1` onward."""
    if days % 7:
        return tuple(f"Day {day + 1}" for day in range(days))
    return tuple(WEEKDAYS[day % 7] + (f" {day // 7 + 1}" if day > 6 else "") for day in range(days))


@lru_cache(maxsize=4096)
def _readings(label: str) -> tuple[int | None, ...]:
    """Return the weekday that `label` names in each language, if any."""
    match = _LABEL.fullmatch(normalize(label))
    word = match[1].replace(" ", "-") if match else ""
    readings = []
    for week in _LANGUAGES:
        days = [d for d, (name, *more) in enumerate(week) if name.startswith(word) or word in more]
        readings.append(days[0] if len(word) > 1 and len(days) == 1 else None)
    return tuple(readings)


def is_weekday(label: str) -> bool:
    """Say whether `label` names a weekday in some language, like `Tue`, `Di.` or `Mar2`."""
    return any(day is not None for day in _readings(label))


def weekdays_of(labels: Sequence[str]) -> list[int] | None:
    """Return the weekday (Monday is 0) of each label, if all are ISO dates or of one language.

    One language must fit them all, since `Do` is Thursday in German and Sunday in Spanish.
    """
    try:
        return [date.fromisoformat(label).weekday() for label in labels]
    except ValueError:
        pass
    return next(map(list, weekday_readings(labels)), None)


def weekday_readings(labels: Sequence[str]) -> list[tuple[int, ...]]:
    """Return the weekday of each label, in each language that fits them all."""
    return [one for one in zip(*map(_readings, labels), strict=True) if None not in one]


def are_consecutive(weekdays: Sequence[int]) -> bool:
    """Say whether there are weekdays, and each follows the one before."""
    return bool(weekdays) and all((b - a) % 7 == 1 for a, b in pairwise(weekdays))


def week_starts(day_names: Sequence[str]) -> list[int]:
    """Return the first day of each week.

    Whole weeks begin where the planner began them. A month or a year follows the calendar.
    """
    days, weekdays = len(day_names), weekdays_of(day_names) or []
    follows_calendar = days > 7 and days % 7 and are_consecutive(weekdays)
    return sorted({0, *range(-weekdays[0] % 7 if follows_calendar else 0, days, 7)})


def name_days(days: Sequence[int], day_names: Sequence[str], most: int = 7) -> str:
    """Name the first `most` of some days, and count the rest."""
    more = f" and {len(days) - most:,} more" if len(days) > most else ""
    return ", ".join(day_names[day] for day in days[:most]) + more


def day_choices(days: Iterable[int | str] | str) -> tuple[int | str, ...]:
    """Return the choices for `select_days`, with any list in a text taken apart."""
    choices: list[int | str] = []
    for day in [days] if isinstance(days, str) else days:
        if isinstance(day, str):
            choices += [part.strip() for part in re.split("[,;+]", day) if part.strip()]
        else:
            choices.append(whole(day, "a day", 0, MAX_DAYS))
    if not choices:
        raise InputError("its list of days is empty. Name a day, or leave the days out.")
    return tuple(choices)


def format_day_choices(choices: Iterable[int | str]) -> str:
    """Return text that chooses the same days."""
    return ",".join(day if isinstance(day, str) else str(day + 1) for day in choices)


def select_days(choices: Iterable[int | str], day_names: Sequence[str]) -> tuple[int, ...]:
    """Return the indices of the chosen days, in order.

    A choice is an index from 0, or text: a weekday (in every week), a day's own name, a day's
    number from 1, or a range of those.
    """
    chosen: set[int] = set()
    for choice in choices:
        if isinstance(choice, str):
            chosen.update(_named_days(choice, day_names))
        elif 0 <= choice < len(day_names):
            chosen.add(int(choice))
        else:
            raise InputError(f"there is no day {choice}. Use 0 to {len(day_names) - 1}, or a name.")
    return tuple(sorted(chosen))


def _named_days(choice: str, day_names: Sequence[str]) -> list[int]:
    numbers = {str(day + 1): day for day in range(len(day_names))}
    index = numbers | {normalize(name): day for day, name in enumerate(day_names)}
    weekdays = weekdays_of(day_names)
    text = normalize(choice)
    dashes = re.finditer(r" ?(?:[-\u2013]|\.\.) ?", text[:80])
    for ends in [(text, text), *((text[: m.start()], text[m.end() :]) for m in dashes)]:
        if weekdays and all(is_weekday(end) and not end[-1].isdigit() for end in ends):
            # The demand's own language comes first; any other will do.
            both = weekdays_of([*day_names[:7], *ends]) or weekdays_of(ends)
            if both:
                first, last = both[-2:]
                span = (last - first) % 7
                if days := [d for d, day in enumerate(weekdays) if (day - first) % 7 <= span]:
                    return days
        if ends[0] in index and ends[1] in index:
            first, last, count = index[ends[0]], index[ends[1]], len(day_names)
            return [(first + step) % count for step in range((last - first) % count + 1)]
    raise InputError(f"the demand has no day {choice!r}. {suggest(choice, day_names[:14])}")
