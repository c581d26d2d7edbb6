"""An instance in TOML, whose keys are the fields of the classes in `instance`."""

import inspect
from collections.abc import Callable, Collection
from typing import Any, TypeVar

from easylocal import InputError, check_count, suggest
from problems.roster.instance import (
    WEEKDAYS,
    Cover,
    Instance,
    Person,
    Request,
    Shift,
    Total,
    blame,
    check_size,
)

__all__ = ["parse_toml"]

T = TypeVar("T")

_VERSION = 1
_TOP = (
    "format_version",
    "days",
    "first_weekday",
    "cyclic",
    "forbidden",
    "shifts",
    "everyone",
    "people",
)
_COVER = ("needed", "under", "over")
_KINDS: dict[str, type] = {
    **dict.fromkeys(("forbidden", "days_off", "requests", "totals"), list),
    **dict.fromkeys(("max_shifts", "everyone", "people"), dict),
    **dict.fromkeys(("cyclic", "wanted", "squared"), bool),
}
_ADVICE = {list: "a list in [ ]", dict: "a table", bool: "true or false"}


def parse_toml(document: dict[str, Any]) -> Instance:
    """Return the instance in a TOML document. docs/roster.md lists its keys."""
    version = check_count("format_version", document.get("format_version", _VERSION), least=1)
    if version > _VERSION:
        raise InputError(
            f"format_version {version} is newer than this release reads ({_VERSION}). "
            "Upgrade easylocal."
        )
    top = _table(document, _TOP, ("days", "shifts", "people"), shifts=dict)
    days = check_count("days", top["days"], least=1)
    check_size(days, len(top["shifts"]), len(top["people"]))
    weekday = str(top.get("first_weekday", WEEKDAYS[0]))
    if weekday[:3].title() not in WEEKDAYS:
        raise InputError(f"first_weekday is {weekday!r}. {suggest(weekday, WEEKDAYS)}")
    shifts, cover, people = [], [], []
    for name, values in top["shifts"].items():
        with blame(f"shifts.{name}"):
            table = _table(values, ("minutes", *_COVER), ("minutes", "needed"))
            columns = [_by_day(k, table.get(k, Cover._field_defaults.get(k)), days) for k in _COVER]
        shifts.append(Shift(name, table["minutes"]))
        cover += [Cover(day, name, *one) for day, one in enumerate(zip(*columns, strict=True))]
    with blame("everyone"):
        everyone = _person_fields(top.get("everyone", {}))
    for name, values in top["people"].items():
        with blame(f"people.{name}"):
            own = _person_fields(values)
        people.append(Person(name, **_merge(everyone, own)))
    forbidden = [one.split() if isinstance(one, str) else one for one in top.get("forbidden", [])]
    for sequence in forbidden:
        if not isinstance(sequence, list) or not all(isinstance(name, str) for name in sequence):
            raise InputError(f'forbidden holds {sequence!r}. Write each like ["Late", "Early"].')
    first_weekday = WEEKDAYS.index(weekday[:3].title())
    return Instance(days, shifts, people, cover, forbidden, first_weekday, top.get("cyclic", False))


def _person_fields(values: object) -> dict[str, Any]:
    fields = _table(values, list(inspect.signature(Person).parameters)[1:], ())
    if "requests" in fields:
        with blame("requests"):
            fields["requests"] = [_build(Request, one) for one in fields["requests"]]
    if "totals" in fields:
        with blame("totals"):
            fields["totals"] = [
                _build(Total, one, wanted=list, shifts=list) for one in fields["totals"]
            ]
    return fields


def _merge(everyone: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a person, whose lists and tables add to those of everyone."""
    merged = everyone | own
    for key in everyone.keys() & own.keys():
        if _KINDS.get(key) is list:
            merged[key] = everyone[key] + own[key]
        elif _KINDS.get(key) is dict:
            merged[key] = everyone[key] | own[key]
    return merged


def _build(cls: Callable[..., T], values: object, **kinds: type) -> T:
    fields = inspect.signature(cls).parameters
    required = [name for name, field in fields.items() if field.default is field.empty]
    return cls(**_table(values, fields, required, **kinds))


def _table(
    values: object, known: Collection[str], required: Collection[str], **kinds: type
) -> dict[str, Any]:
    """Return a copy of a table that has the `required` keys, and none but the `known`."""
    if not isinstance(values, dict):
        raise InputError(f"{str(values)[:40]!r} is no table. Give one with: {', '.join(known)}.")
    for key, value in values.items():
        if key not in known:
            raise InputError(f"there is no key {key!r}. {suggest(key, known)}")
        if not isinstance(value, kind := (_KINDS | kinds).get(key, object)):
            raise InputError(f"{key} is {str(value)[:40]!r}. Give {_ADVICE[kind]}.")
    for key in required:
        if key not in values:
            raise InputError(f"the key {key!r} is missing. Add it.")
    return dict(values)


def _by_day(key: str, value: Any, days: int) -> list[Any]:
    values = value if isinstance(value, list) else [value]
    if len(values) not in (1, 7, days):
        raise InputError(f"{key} has {len(values)} numbers. Give one, 7 for each week, or {days}.")
    return [values[day % len(values)] for day in range(days)]
