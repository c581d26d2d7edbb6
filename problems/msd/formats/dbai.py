"""The text format of the public benchmark instances from TU Wien's DBAI group."""

import re
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from easylocal.errors import InputError
from problems.msd.formats.numbers import is_number, parse_number
from problems.msd.formats.parsed import ParsedInstance
from problems.msd.formats.timeline import whole_workers
from problems.msd.model.checks import at, check_slot_minutes, whole
from problems.msd.model.clock import DAY, format_clock, parse_clock
from problems.msd.model.instance import Instance
from problems.msd.model.limits import MAX_DAYS, MAX_SHIFT_TYPES, MAX_SLOTS, check_limit
from problems.msd.model.rules import Duties, Rules, Weights
from problems.msd.model.shifts import ShiftType

__all__ = ["format_dbai", "is_dbai", "parse_dbai"]

_VALUE_LINE = re.compile(r'^[ \t";,]*+([^#\s][^#\n]*)', re.MULTILINE)
_HEADING = re.compile(r'^[ \t"]*+#[ \t]*MinuteInterval', re.MULTILINE | re.IGNORECASE)
_CYCLIC = {"yes": True, "true": True, "ja": True, "no": False, "false": False, "nein": False}
_TYPE_LINE = "M Morning 6:0 120 60 480 60 60 *"


class _Lines:
    """The lines that hold values, each taken for one purpose."""

    def __init__(self, text: str) -> None:
        heading = _HEADING.search(text)  # whatever stands above it is a title
        self._text = text
        self._lines = _VALUE_LINE.finditer(text, heading.start() if heading else 0)
        self._offset, self._number = 0, 1

    def next(self) -> list[str] | None:
        if (line := next(self._lines, None)) is None:
            return None
        self._number += self._text.count("\n", self._offset, line.start())
        self._offset = line.start()
        return line[1].rstrip(' \t";,').replace(";", " ").split(None, MAX_SLOTS)

    def words(self, what: str, count: int | None = None) -> list[str]:
        if (words := self.next()) is None:
            raise InputError(f"the file ends after this line, without {what}. Was it cut short?")
        if count is not None and len(words) != count:
            raise InputError(f"{_shown(words)} is not {what}. Give {count} value(s) on this line.")
        return words

    def number(self, what: str) -> float:
        return parse_number(self.words(what, 1)[0], "point")

    def __str__(self) -> str:
        return f"line {self._number}"


def is_dbai(text: str) -> bool:
    """Recognise the format by its first heading, or else by its first three values."""
    first = [line[1].strip().lower() for line in islice(_VALUE_LINE.finditer(text), 3)]
    by_values = len(first) == 3 and first[0].isdigit() and first[2] in _CYCLIC
    return by_values or bool(_HEADING.search(text))


def parse_dbai(text: str, notes: list[str]) -> ParsedInstance:
    """Read an instance. The solution in the trailing comments is never looked at."""
    lines = _Lines(text)
    with at(lines):
        slot = check_slot_minutes(lines.number("the slot length"))
        days = whole(lines.number("the number of days"), "the number of days", 1, MAX_DAYS)
        check_limit(days * DAY // slot, MAX_SLOTS, "slots", "Plan a shorter period.")
        if (cyclic := lines.words("yes or no for a cyclic horizon", 1)[0].lower()) not in _CYCLIC:
            raise InputError(f"the cyclic flag is {cyclic[:40]!r}. Write yes or no.")
        demand = _demand(lines, days, slot, notes)
        what = "the number of shift types"
        types: dict[str, ShiftType] = {}
        for _ in range(whole(lines.number(what), what, 0, MAX_SHIFT_TYPES)):
            shift_type = _shift_type(lines.words("a shift type"), slot, types)
            types[shift_type.name] = shift_type
        least, most = (parse_number(w, "point") for w in lines.words("the duties per week", 2))
        hours = lines.number("the hours per week")
        shortage, excess, duty, shift = (
            lines.number(f"the weight of {name}")
            for name in ("shortage", "excess", "duties per week", "shifts")
        )
        weights = Weights(shortage, excess, shift)
        duties = Duties(least, most, hours, duty) if duty or least <= most else None
        if (extra := lines.next()) is not None:
            raise InputError(f"{_shown(extra)} follows the last weight. Remove it, or add a #.")
    listed = tuple(types.values())
    return ParsedInstance(demand, slot, (), listed, weights, cyclic=_CYCLIC[cyclic], duties=duties)


def _demand(lines: _Lines, days: int, slot: int, notes: list[str]) -> NDArray[np.float64]:
    """Read the demand from one line or from several."""
    slots = days * DAY // slot
    values: list[float] = []
    first_line = 0
    while len(values) < slots:
        words = lines.words(f"the other {slots - len(values):,} values of the demand")
        check_limit(len(words), MAX_SLOTS, "values", "Plan a shorter period.")
        first_line = first_line or len(words)
        # After long lines, a lone value is the number of shift types: the demand fell short.
        if (values and not is_number(words[0])) or (len(words) == 1 and first_line * 2 > slots):
            break
        with at("the demand"):
            values += [parse_number(word.rstrip(","), "point") for word in words]
    if len(values) != slots:
        raise InputError(
            f"the demand has {len(values):,} values, but {days} days of {slot}-minute slots need "
            f"{slots:,}. Correct the demand, the days or the slot length."
        )
    return whole_workers(np.array(values), lambda index: f"value {index + 1}", notes)


def _shift_type(words: list[str], slot: int, taken: dict[str, ShiftType]) -> ShiftType:
    if len(words) < 9:
        raise InputError(f"{_shown(words)} is not a shift type. Write it like {_TYPE_LINE!r}.")
    *names, clock = words[:-6]
    if clock.lower() in ("am", "pm"):
        clock = f"{names.pop()} {clock}"
    if words[-1] != "*":
        raise InputError(
            f"the days of shift type {names[0]!r} are {words[-1][:40]!r}. Write *, and limit "
            "days with --shift-type M=06:00-08:00/7h-9h/Mon-Fri."
        )
    later, earlier, length, longer, shorter = (
        whole(parse_number(word, "point"), "a number of minutes", 0, DAY) for word in words[-6:-1]
    )
    earliest, shortest = parse_clock(clock) - earlier, length - shorter
    if earliest % slot or shortest % slot:
        raise InputError(
            f"shift type {names[0]!r} starts from {format_clock(earliest)} and lasts from "
            f"{shortest} minutes. Make both multiples of the {slot}-minute slot."
        )
    earliest += DAY if earliest < 0 else 0
    name = f"{names[0]}{len(taken) + 1}" if names[0] in taken else names[0]
    while name in taken:
        name += "'"
    latest = earliest + min(earlier + later, DAY)
    return ShiftType(name, earliest, latest, shortest, length + longer)


def _shown(words: list[str]) -> str:
    return repr(" ".join(words[:12])[:60])


def format_dbai(instance: Instance) -> str:
    """Return an instance as DBAI text, which has no place for rules or the names of days."""
    rules, weights = instance.rules, instance.weights
    if rules != Rules(duties=rules.duties) or any(t.days for t in instance.shift_types):
        raise InputError("DBAI text cannot hold rules, or types with days. Write a .toml file.")
    if instance.volumes:
        raise InputError("DBAI text cannot hold volumes. Write a .toml file.")
    duties = rules.duties or Duties(least=3, most=5, hours_per_week=38.5, weight=0)
    types = [_type_line(shift_type, instance.slot_minutes) for shift_type in instance.shift_types]
    lines = "\n".join(types)
    sections = {
        "MinuteInterval:": instance.slot_minutes,
        "DaysPerCycle:": instance.days,
        "FlagCyclical: yes or no": "yes" if instance.cyclic else "no",
        "Requirements:": " ".join(map(str, instance.demand.tolist())),
        "Number of shift templates": len(types),
        "Abbr, Full name, Start, +Minutes, -Minutes, Length, +Minutes, -Minutes, Days": lines,
        "Duties per week: Lower limit, Upper limit": f"{duties.least} {duties.most}",
        "Average number of hours per week": duties.hours_per_week,
        "UnderCover:": weights.shortage,
        "Overcover:": weights.excess,
        "DutiesPerWeek:": duties.weight,
        "Shifts:": weights.shift,
    }
    return "\n".join(f"#{heading}\n{value}\n" for heading, value in sections.items())


def _type_line(shift_type: ShiftType, slot: int) -> str:
    name = re.sub(r'[\s#;,"]', "_", shift_type.name)
    start = -(-shift_type.earliest_start // slot) * slot
    length = -(-shift_type.min_minutes // slot) * slot
    later, longer = shift_type.latest_start - start, shift_type.max_minutes - length
    return f"{name} {name} {format_clock(start)} {later} 0 {length} {longer} 0 *"
