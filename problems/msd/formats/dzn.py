"""MiniZinc data, with starts and lengths counted in slots."""

import re

import numpy as np

from easylocal.errors import InputError, suggest
from problems.msd.formats.numbers import parse_number
from problems.msd.formats.parsed import ParsedInstance
from problems.msd.formats.timeline import whole_workers
from problems.msd.model.checks import at, check_slot_minutes, whole
from problems.msd.model.clock import DAY
from problems.msd.model.limits import MAX_DAYS, MAX_SHIFT_TYPES, MAX_SLOTS, check_limit
from problems.msd.model.rules import Duties, Weights
from problems.msd.model.shifts import ShiftType

__all__ = ["is_dzn", "parse_dzn"]

_WINDOWS = ("minStart", "maxStart", "minLength", "maxLength")
_WEIGHTS = {"weightUnderCover": 1, "weightOverCover": 1, "weightShiftInstances": 60}
_DUTIES = ("minDuties", "maxDuties", "avgMinutes", "weightDutiesPerWeek")
_NAMES = ("interval", "days", "demand", "shiftTypes", *_WINDOWS, *_WEIGHTS, *_DUTIES)
_COMMENT = re.compile(r"%[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_ARRAY = re.compile(r"(?:array\dd\s*\([^\[]*)?\[([^\[\]]*)\]\s*\)?")


class _Assignments:
    """The assignments of a file, by name."""

    def __init__(self, text: str) -> None:
        self._values: dict[str, tuple[int, str]] = {}
        names = {name.lower(): name for name in _NAMES}
        line = 1
        code = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
        for match in re.finditer(r"[^;]+", code):
            item = match[0].lstrip()
            line += match[0].count("\n") - item.count("\n")
            word, equals, value = (part.strip() for part in item.partition("="))
            with at(f"line {line}"):
                if item and (not equals or "=" in value):
                    raise InputError(f"{item[:40]!r} is not NAME = VALUE; Is a semicolon missing?")
                if item and word.lower() not in names:
                    raise InputError(f"{word[:40]!r} is unknown. {suggest(word[:40], _NAMES)}")
                if item and names[word.lower()] in self._values:
                    raise InputError(f"{word} is given twice. Keep one.")
            if item:
                self._values[names[word.lower()]] = line, value
            line += item.count("\n")

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def place(self, name: str) -> str:
        if name not in self._values:
            raise InputError(f"{name} is missing. Add a line `{name} = ...;`.")
        return f"line {self._values[name][0]}, {name}"

    def number(self, name: str) -> float:
        with at(self.place(name)):
            return parse_number(self._values[name][1], "point")

    def count(self, name: str, most: int) -> int:
        return whole(self.number(name), self.place(name), 1, most)

    def array(self, name: str, size: int, reason: str) -> list[float]:
        with at(self.place(name)):
            text = self._values[name][1]
            if not (match := _ARRAY.fullmatch(text)):
                raise InputError(f"{text[:40]!r} is not an array. Write it like [5, 9, 13].")
            rows = [row.strip().removesuffix(",") for row in match[1].split("|", MAX_SLOTS)]
            words = ",".join(filter(None, rows)).split(",", MAX_SLOTS)
            if len(words) != size:
                raise InputError(f"it has {len(words):,} values. Give {size:,}: {reason}.")
            return [parse_number(word.strip(), "point") for word in words]


def is_dzn(text: str) -> bool:
    """Recognise the format by its assignment of the slot length."""
    return bool(re.search(r"^[ \t]*+interval *= *\d+ *;", text, re.MULTILINE | re.IGNORECASE))


def parse_dzn(text: str, notes: list[str]) -> ParsedInstance:
    """Read an instance. Its horizon is cyclic, and its types are named T1, T2 and so on."""
    data = _Assignments(text)
    slot, days = data.count("interval", DAY), data.count("days", MAX_DAYS)
    with at(data.place("interval")):
        slots = days * DAY // check_slot_minutes(slot)
        check_limit(slots, MAX_SLOTS, "slots", "Plan a shorter period.")
    values = np.array(data.array("demand", slots, f"{days} days of {slot}-minute slots"))
    demand = whole_workers(values, lambda i: f"{data.place('demand')}[{i + 1}]", notes)

    count = data.count("shiftTypes", MAX_SHIFT_TYPES)
    windows = [data.array(name, count, "one per shift type") for name in _WINDOWS]
    types = []
    for number, window in enumerate(zip(*windows, strict=True), 1):
        with at(f"{data.place('minStart')} and the lines after it, counted in slots"):
            earliest, latest, *lengths = (whole(v, "a value", 0, 2 * DAY) * slot for v in window)
            latest += DAY if latest < earliest else 0
            types.append(ShiftType(f"T{number}", earliest, latest, lengths[0], lengths[1]))

    for name, default in _WEIGHTS.items():
        if name not in data:
            notes.append(f"{name} is missing: took it as {default}.")
    weights = Weights(*(data.number(n) if n in data else d for n, d in _WEIGHTS.items()))
    duties = None
    if all(name in data for name in _DUTIES):
        least, most, minutes, weight = map(data.number, _DUTIES)
        with at(data.place("minDuties")):
            duties = Duties(least, most, minutes / 60, weight)
    return ParsedInstance(demand, slot, (), tuple(types), weights, duties=duties)
