"""The text format of Curtois and Qu's benchmark: sections of lines with values between commas."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from easylocal import InputError, suggest
from problems.roster.instance import (
    Cover,
    Instance,
    Person,
    Request,
    Shift,
    blame,
    check_days,
    check_shifts,
    check_size,
)

__all__ = ["parse_curtois_qu"]

T = TypeVar("T")

_REQUEST = ("employee", "day", "shift", "weight")
_FIELDS = {
    "HORIZON": ("days",),
    "SHIFTS": ("shift", "minutes"),  # and those that may not follow
    "STAFF": (
        *("employee", "most shifts", "most minutes", "least minutes", "longest run"),
        *("shortest run", "shortest rest", "most weekends"),
    ),
    "DAYS_OFF": ("employee",),  # and days
    "SHIFT_ON_REQUESTS": _REQUEST,
    "SHIFT_OFF_REQUESTS": _REQUEST,
    "COVER": ("day", "shift", "people needed", "weight of too few", "weight of too many"),
}
_REQUIRED = ("HORIZON", "SHIFTS", "STAFF", "COVER")
_OPEN_ENDED = ("SHIFTS", "DAYS_OFF")


def parse_curtois_qu(text: str) -> Instance:
    """Return the instance in a file's text. docs/roster.md describes the format."""
    return _Reader(text).instance()


class _Reader:
    def __init__(self, text: str) -> None:
        self._sections = _sections(text)
        horizons = list(self._each("HORIZON", lambda days: _whole(days, "the number of days")))
        if len(horizons) != 1:
            raise InputError(f"SECTION_HORIZON has {len(horizons)} lines. Give one: the days.")
        self._days = horizons[0]
        check_size(self._days, len(self._sections["SHIFTS"]), len(self._sections["STAFF"]))
        self._shifts = {values[0] for _, values in self._sections["SHIFTS"]}
        self._people = {values[0] for _, values in self._sections["STAFF"]}

    def instance(self) -> Instance:
        shifts = list(self._each("SHIFTS", self._shift))
        days_off: dict[str, list[int]] = defaultdict(list)
        for name, days in self._each("DAYS_OFF", self._days_off):
            days_off[name] += days
        requests: dict[str, list[Request]] = defaultdict(list)
        for section, wanted in [("SHIFT_ON_REQUESTS", True), ("SHIFT_OFF_REQUESTS", False)]:
            for name, request in self._each(section, self._request):
                requests[name].append(request._replace(wanted=wanted))
        people = [
            replace(person, days_off=days_off[person.name], requests=requests[person.name])
            for person in self._each("STAFF", self._person)
        ]
        forbidden = [(shift.name, after) for shift, banned in shifts for after in banned]
        cover = list(self._each("COVER", self._cover))
        return Instance(self._days, [shift for shift, _ in shifts], people, cover, forbidden)

    def _each(self, section: str, read: Callable[..., T]) -> Iterator[T]:
        fields = _FIELDS[section]
        for number, values in self._sections.get(section, []):
            with blame(f"line {number}"):
                is_too_long = len(values) > len(fields) and section not in _OPEN_ENDED
                if is_too_long or len(values) < len(fields):
                    raise InputError(
                        f"{','.join(values)[:60]!r} has {len(values)} value(s). A line of "
                        f"SECTION_{section} has: {', '.join(fields)}."
                    )
                item = read(*values)
            yield item

    def _shift(self, name: str, minutes: str, *banned: str) -> tuple[Shift, list[str]]:
        names = [name for listed in banned for name in _parts(listed)]
        check_shifts(names, self._shifts)
        return Shift(name, _whole(minutes, "the shift's minutes")), names

    def _person(self, name: str, caps: str, *limits: str) -> Person:
        most, least, longest, shortest, rest, weekends = map(_whole, limits, _FIELDS["STAFF"][2:])
        max_shifts = {}
        for cap in _parts(caps):
            shift, _, count = map(str.strip, cap.rpartition("="))
            if not shift or shift in max_shifts:
                raise InputError(
                    f"the most shifts are {caps[:60]!r}. Name each once, as in E=14|L=0."
                )
            check_shifts([shift], self._shifts)
            max_shifts[shift] = _whole(count, f"the most shifts {shift}")
        return Person(name, max_shifts, least, most, shortest, longest, rest, weekends)

    def _days_off(self, name: str, *days: str) -> tuple[str, list[int]]:
        return self._employee(name), [self._day(day) for day in days if day]

    def _request(self, name: str, day: str, shift: str, weight: str) -> tuple[str, Request]:
        check_shifts([shift], self._shifts)
        return self._employee(name), Request(self._day(day), shift, _whole(weight, "the weight"))

    def _cover(self, day: str, shift: str, *numbers: str) -> Cover:
        check_shifts([shift], self._shifts)
        return Cover(self._day(day), shift, *map(_whole, numbers, _FIELDS["COVER"][2:]))

    def _day(self, text: str) -> int:
        day = _whole(text, "a day")
        check_days([day], self._days)
        return day

    def _employee(self, name: str) -> str:
        if name not in self._people:
            raise InputError(
                f"there is no employee {name!r}. {suggest(name, sorted(self._people))}"
            )
        return name


def _sections(text: str) -> dict[str, list[tuple[int, list[str]]]]:
    """Return the lines of each section, with their numbers."""
    sections: dict[str, list[tuple[int, list[str]]]] = {}
    lines = None
    for number, line in enumerate(text.split("\n"), 1):
        # A spreadsheet fills a short line up with commas.
        values = [value.strip() for value in line.rstrip(", \t\x1a").split(",")]
        if values == [""] or values[0].startswith("#"):
            continue
        with blame(f"line {number}"):
            if values[0].upper().startswith("SECTION_") and len(values) == 1:
                name = values[0].upper().removeprefix("SECTION_")
                if name not in _FIELDS:
                    raise InputError(f"there is no section {name!r}. {suggest(name, _FIELDS)}")
                if name in sections:
                    raise InputError(f"SECTION_{name} is given twice. Join the two.")
                lines = sections[name] = []
            elif lines is None:
                raise InputError(
                    f"{line[:60]!r} stands before the first section. Begin with SECTION_HORIZON, "
                    "put # before a comment, or name a TOML file *.toml."
                )
            else:
                lines.append((number, values))
    for name in _REQUIRED:
        if not sections.get(name):
            raise InputError(
                f"SECTION_{name} is missing or empty. Add it, or check the file's end."
            )
    return sections


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split("|") if part.strip()]


def _whole(text: str, what: str) -> int:
    if match := re.fullmatch(r"(\+?\d{1,9}|-0)(\.0{1,2})?", text):  # a published file has -0
        return int(match[1])
    raise InputError(f"{text[:40]!r} stands for {what}. Use a whole number of at least 0.")
