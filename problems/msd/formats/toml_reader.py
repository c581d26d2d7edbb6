"""Read the TOML format: demand, or a pointer to it, with shift types, weights and rules."""

import tomllib
from collections.abc import Callable
from dataclasses import fields, replace
from statistics import mode
from typing import Any

import numpy as np
from numpy.typing import NDArray

from easylocal.errors import InputError
from problems.msd.formats.options import SIZING, ReadOptions
from problems.msd.formats.parsed import ParsedInstance
from problems.msd.formats.section import Section
from problems.msd.formats.timeline import Spans, spans_to_slots, whole_workers
from problems.msd.model.checks import FORMAT_VERSION, at, check_slot_minutes, check_version
from problems.msd.model.clock import DAY
from problems.msd.model.days import default_day_names
from problems.msd.model.limits import MAX_TOML_BYTES, check_limit
from problems.msd.model.rules import NEWER_RULES, Duties, Rules, Weights
from problems.msd.model.shifts import Shift, ShiftType

__all__ = ["demand_file", "parse_toml"]

_TOP = ("format_version", "name", "cyclic", "demand", "shift_types", "weights", "rules")
_FORMS = ("file", "ranges", "values", "volumes")

ReadFile = Callable[[str, ReadOptions, bool | None], ParsedInstance]


def parse_toml(text: str, notes: list[str], read: ReadFile) -> ParsedInstance:
    """Read an instance. `read(file, options, cyclic)` reads the demand that it points to."""
    check_limit(len(text), MAX_TOML_BYTES, "characters", "Point to a CSV file with demand.file.")
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"it is not valid TOML: {str(error)[:200]}. `msd init` writes an example."
        ) from None
    check_version(document.get("format_version", FORMAT_VERSION))
    top = Section(document, "", _TOP)
    cyclic = top.get("cyclic", bool)
    parsed = _demand(top, cyclic, notes, read)
    parsed.name = top.get("name", str) or ""
    parsed.cyclic = parsed.cyclic if cyclic is None else cyclic
    types = top.section("shift_types")
    parsed.shift_types = tuple(_shift_type(types, n) for n in types.values) or parsed.shift_types
    weights = top.section("weights", _keys(Weights))
    parsed.weights = replace(parsed.weights, **weights.values)
    parsed.rules = _rules(top.section("rules", _keys(Rules)), parsed.rules)
    return parsed


def demand_file(text: str) -> str | None:
    """Return the file that a sound TOML instance points to, if any."""
    return Section(tomllib.loads(text), "").section("demand").get("file", str)


def _keys(data_class: Any) -> list[str]:
    return [field.name for field in fields(data_class)]


def _demand(top: Section, cyclic: bool | None, notes: list[str], read: ReadFile) -> ParsedInstance:
    given = top.section("demand", [*_FORMS, "days", *_keys(ReadOptions)]).values
    if len(forms := [form for form in _FORMS if form in given]) != 1:
        raise InputError(
            f"[demand] has {' and '.join(forms) or 'no demand'}. Give one of file, ranges, "
            "values and volumes; `msd init` writes an example."
        )
    if "file" in given:
        section = top.section("demand", ["file", *_keys(ReadOptions)])
        types = {"where": dict, "slot_minutes": int}
        options: dict[str, Any] = {
            key: given[key] if key in SIZING else section.require(key, types.get(key, str))
            for key in given
        }
        return read(options.pop("file"), ReadOptions(**options), cyclic)

    section = top.section("demand", [*forms, "days", "slot_minutes", *SIZING])
    sizing = {key: given[key] for key in SIZING if key in given}
    parsed = _own_demand(section, cyclic, notes)
    if parsed.holds_volumes and isinstance(sizing.get("handle_time"), list):
        rows = sizing.pop("handle_time")
        parsed.handle_times = _by_slot(rows, "demand.handle_time", parsed.slot_minutes)
    parsed.options = ReadOptions(**sizing)
    return parsed


def _own_demand(section: Section, cyclic: bool | None, notes: list[str]) -> ParsedInstance:
    given, names = section.values, tuple(map(str, section.get("days", list) or ()))
    if "volumes" in given:
        slot = check_slot_minutes(section.require("slot_minutes", int))
        volumes = _by_slot(section.require("volumes", list), "demand.volumes", slot)
        return ParsedInstance(volumes, slot, names, holds_volumes=True)
    if "values" in given:
        slot = check_slot_minutes(section.require("slot_minutes", int))
        values = _by_slot(section.require("values", list), "demand.values", slot)
        workers = whole_workers(values, lambda index: f"demand.values, number {index + 1}", notes)
        return ParsedInstance(workers, slot, names)
    wanted = section.get("slot_minutes", int)
    wanted = None if wanted is None else check_slot_minutes(wanted)
    parsed = _ranges(section.section("ranges"), names, cyclic is not False, wanted, notes)
    if wanted not in (None, parsed.slot_minutes):
        raise InputError(
            f"demand.slot_minutes is {wanted}, which the ranges do not fit. "
            f"Make it {parsed.slot_minutes}."
        )
    return parsed


def _by_slot(rows: list[Any], key: str, slot: int) -> NDArray[np.float64]:
    if rows and all(isinstance(row, list) for row in rows):
        days = [_numbers(row, f"{key}[{day}]", DAY // slot) for day, row in enumerate(rows)]
        return np.concatenate(days)
    return _numbers(rows, key, len(rows))


def _ranges(
    ranges: Section, names: tuple[str, ...], cyclic: bool, slot: int | None, notes: list[str]
) -> ParsedInstance:
    keys = list(ranges.values)
    if not keys or not ranges.require(keys[0], list):
        raise InputError('demand.ranges is empty. Add a line like "06:00-14:00" = [2, 2, 3].')
    names = names or default_day_names(mode(len(ranges.require(key, list)) or 1 for key in keys))
    days = len(names)
    workers = np.concatenate(
        [_numbers(ranges.require(key, list), f"demand.ranges.{key!r}", days) for key in keys]
    )
    with at("demand.ranges"):
        ranged = [Shift.parse(key) for key in keys]
    midnights = np.arange(days) * DAY
    start = np.concatenate([midnights + span.start for span in ranged])
    start += np.repeat([DAY * key.lstrip().startswith("24") for key in keys], days)
    end = start + np.repeat([span.minutes for span in ranged], days)
    if not cyclic and end.max() > days * DAY:
        notes.append("The horizon is not cyclic: left out the demand after its last midnight.")
        end = np.minimum(end, days * DAY)
    spans = Spans(start, end, workers, lambda i: f"{keys[i // days]!r} on {names[i % days]}")
    with at("demand.ranges"):
        return ParsedInstance(*spans_to_slots(spans, names, notes, slot), names)


def _numbers(row: list[Any], place: str, count: int) -> NDArray[np.float64]:
    if len(row) != count:
        raise InputError(f"{place} has {len(row)} numbers. Give {count}.")
    for value in row:
        if type(value) not in (int, float) or not abs(value) < 1e300:
            raise InputError(f"{place} holds {repr(value)[:40]}. Give numbers.")
    return np.array(row, np.float64)


def _shift_type(types: Section, name: str) -> ShiftType:
    section = types.section(name, ("starts", "lengths", "days"))
    days = section.get("days", list)
    return ShiftType.from_text(
        name,
        section.require("starts", str),
        section.require("lengths", str),
        None if days is None else ",".join(map(str, days)),
    )


def _rules(rules: Section, of_demand_file: Rules) -> Rules:
    duties = None
    if "duties" in rules.values:
        given = rules.section("duties", _keys(Duties)).values
        if missing := [key for key in _keys(Duties) if key not in given]:
            raise InputError(f"rules.duties lacks {' and '.join(missing)}. Add it as a number.")
        duties = Duties(**given)
    return Rules(
        rules.get("max_shifts", int),
        tuple(rules.get("required", list) or ()),
        tuple(rules.get("forbidden", list) or ()),
        rules.get("start_step", int),
        rules.get("length_step", int),
        rules.get("no_shortage", bool) or False,
        duties,
        *(rules.values.get(key, getattr(of_demand_file, key)) for key in NEWER_RULES),
    )
