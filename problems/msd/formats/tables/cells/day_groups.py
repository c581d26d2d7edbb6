"""Read a cell as a group of weekdays: `Mon-Fri`, `Sat/Sun`, `Weekend`, `Werktags`."""

# ruff: noqa: RUF001

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from problems.msd.formats.tables.cells.calendar_names import is_weekday, plain, weekdays_of

__all__ = ["WEEKEND", "DayGroup", "day_group", "days_of"]

_WORKING_DAYS, WEEKEND, _EVERY_DAY = (0, 1, 2, 3, 4), (5, 6), (0, 1, 2, 3, 4, 5, 6)

# Patterns for plain text, from which spaces, dots and hyphens have been taken.
_WORDS = {
    _WORKING_DAYS: (
        "wd|weekdays?|wkdays?|wkdys?|work(ing)?days?|businessdays?|midweek|werktag[es]?|werktaglich|"
        "wochentag[es]?|arbeitstage?|unterderwoche|ensemaine|jours?(de|en)semaine|"
        "jours?ouvr(e|able)s?|(dias?)?(laborables?|laborales|habiles)|entresemana|diasdesemana|"
        "(giorn[io])?(ferial[ie]|lavorativ[io])|infrasettimanale|dias?ut(eis|il)|diasdasemana|"
        "(werk|week)dag(en)?|doordeweeks?e?|vardag(ar)?|hverdage?r?|ukedager|"
        "arki(sin|paivat?)?|(dni|dzien)(robocz[ey]|powszednie?)|(pracovni|vsedni)(dny|den|dni)|"
        "hetkoznap(ok)?|munkanap(ok)?|zile?lucratoare|будни|будниедни|рабочиедни|будні|"
        "wtygodniu|intimpulsaptamanii|(буднии|рабочии)день|durantelasemana|duranteasemana|"
        "καθημεριν(εσ|η)|haftaici|isgun(u|leri)|平日|工作日"
    ),
    WEEKEND: (
        "weekend(s|en|er|y|ul|dag|dagen|days?)?|sfarsit(ul)?desaptamana|выходноидень|"
        "wke?nds?|wochenenden?|fin(es|s)?de(semana|semaine)|finde|"
        "finesettimana|fi(m|ns)desemana|weekeinde|helg(er|en)?|veckoslut|viikonlop(pu|ut)|"
        "(o)?vikend[yu]?|hetveg(e|en|i)|выходные(дни)?|вихідні|σαββατοκυριακ[οα]|haftasonu|週末|周末|土日"
    ),
    (5,): "(giorn[io])?prefestiv[io]",
    (6,): "(giorni)?festivi",
    _EVERY_DAY: (
        "daily|everyday|alldays|allweek|taglich|alletage|touslesjours|todoslosdias|tuttiigiorni|"
        "todososdias|dagelijks|elkedag|alladagar|alledage|codziennie|denne|ежедневно|hergun"
    ),
}
_INITIALS = {
    "m-f|l-v|m-v|h-p|2a(-| a )6a|m/t/w/(th?|r)/f": _WORKING_DAYS,
    "m-th|l-j|2a-5a": (0, 1, 2, 3),
    "l-s|m-sa": (0, 1, 2, 3, 4, 5),
    "mwf|m/w/f": (0, 2, 4),
    "tth|t/th": (1, 3),
    "l-d|m-su": _EVERY_DAY,
    "s[-/+&][sd]|s y d|z[-/]z|w/e|szo?[-/]v|σ[-/]?κ": WEEKEND,
}
_HOLIDAYS = re.compile(
    r"((public|bank) )?hol(iday)?s?|[bp]/?h|feiertag[es]?|ft|(jours? )?feries?|festiv[oi]s?|"
    r"roda? dag(ar)?|feiertags|unnep(nap(ok)?)?|sarbatori|αργιεσ|resmi tatil|bayram|"
    r"feriados?|feestdag(en)?|helgdag(ar)?|helligdage?r?|pyhat?|swieta|svatky|праздники|tatil"
)
_AND = re.compile(
    r"-? ?(?:[/,;&+·]| (?:and|or|oder|ou|o|und|u\.|et|y|e|en|och|og|ja|i|es|si|и|και|ve) ) ?"
)
_TO = re.compile(
    r" ?(?:[-\u2010-\u2015\u2212~]|\.\.) ?| (?:to|thru|through|bis|au?|al|t/m|tot|till?|do) "
)
_FROM = re.compile(r"^(?:from|von|du|de|dal?|van|fran?|od) ")


class DayGroup(NamedTuple):
    """Either ranges between named weekdays, or the `days` (Monday is 0) that it stands for.

    Names stay as they are, since only all the names of a table tell their language. A group
    `is_word` if it names no day, so that it yields to days that are named.
    """

    ranges: tuple[tuple[str, str], ...] = ()
    days: tuple[int, ...] = ()
    is_word: bool = False


@lru_cache(maxsize=8192)
def day_group(text: str) -> DayGroup | None:
    """Return the weekdays that a cell names together. A holiday beside them is passed over."""
    if len(text) > 60 or is_weekday(text):
        return None
    text = plain(text).rstrip(":").replace(" t/m ", "-")
    text = re.sub(r" ?\((?:x ?\d|\d ?x|\d days|per day|each(?: day)?)\)", "", text)
    if explained := re.fullmatch(r"([^(]+?) ?\((.+)\)", text):  # Weekend (Fri-Sun)
        outer, inner = map(day_group, explained.groups())
        return inner if outer else None
    for pattern, days in _INITIALS.items():
        if re.fullmatch(pattern, re.sub(r" ?([-\u2013/+&]) ?", r"\1", text).replace("\u2013", "-")):
            return DayGroup(days=days)
    parts = _AND.split(_FROM.sub("", text))
    parts = [re.sub(r" a svatky$", "", part) for part in parts]  # elsewhere, `a` means to
    words = text.split()
    is_joined = len(words) < 4 and (len(parts) > 1 or _TO.search(text))  # `to` is a Thursday too
    if all(map(is_weekday, words)) and not is_joined:
        parts = words
    parts = ["domenica" if part == "festivi" and len(parts) > 1 else part for part in parts]
    parts = [part for part in parts if not _HOLIDAYS.fullmatch(part)] or parts
    if len(parts) == 1:
        for days, pattern in _WORDS.items():
            if re.fullmatch(pattern, re.sub(r"[-. ]", "", parts[0])):
                return DayGroup(days=days, is_word=True)
    ranges = []
    for part in parts:
        ends = [part] if is_weekday(part) else _TO.split(re.sub("-feira", "", part))
        if not all(is_weekday(end) and not end[-1].isdigit() for end in ends):
            return None
        ranges += [(ends[0], ends[-1])] if len(ends) < 3 else [(end, end) for end in ends]
    return DayGroup(tuple(ranges)) if ranges else None


def days_of(texts: Sequence[str]) -> list[tuple[int, ...]] | None:
    """Return the weekdays that each text names, if all are weekdays or groups in one language."""
    if len(set(texts)) == 2 and any(map(day_group, texts)):  # then WE is no Wednesday
        texts = ["weekend" if text.lower() == "we" else text for text in texts]
    groups = [DayGroup(((text, text),)) if is_weekday(text) else day_group(text) for text in texts]
    names = [name for group in groups if group for ends in group.ranges for name in ends]
    if None in groups or (weekdays := weekdays_of(names)) is None:
        return None
    number = dict(zip(names, weekdays, strict=True))
    return [
        group.days
        or tuple(
            dict.fromkeys(
                (number[first] + step) % 7
                for first, last in group.ranges
                for step in range((number[last] - number[first]) % 7 + 1)
            )
        )
        for group in groups
        if group
    ]
