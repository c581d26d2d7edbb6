"""Write an instance in the TOML format, which holds all of it."""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict, is_dataclass

import numpy as np

from easylocal.errors import InputError
from problems.msd.demand.units import Ratio, ServiceLevel
from problems.msd.model.breaks import Break
from problems.msd.model.instance import Instance
from problems.msd.model.opening_hours import OpeningHours
from problems.msd.model.rules import Rules, WorkerLimit
from problems.msd.model.shifts import Shift

__all__ = ["format_toml"]


def format_toml(instance: Instance) -> str:
    """Return text that reads back as the same instance."""
    types: dict[str, object] = {
        shift_type.name: {"starts": shift_type.starts, "lengths": shift_type.lengths}
        | ({"days": [int(day) + 1 for day in shift_type.days]} if shift_type.days else {})
        for shift_type in instance.shift_types
    }
    rules = {k: v for k, v in vars(instance.rules).items() if v != getattr(Rules(), k)}
    top = {
        "format_version": instance.format_version,
        "name": instance.name,
        "cyclic": instance.cyclic,
    }
    lines = [
        *_pairs(top),
        "\n[demand]",
        *_pairs({"days": instance.day_names, "slot_minutes": instance.slot_minutes}),
        *_demand(instance),
    ]
    tables = {"shift_types": types, "weights": vars(instance.weights), "rules": rules}
    for name, table in tables.items():
        if table:
            lines += [f"\n[{name}]", *_pairs(table)]
    return "\n".join(lines) + "\n"


def _demand(instance: Instance) -> Iterator[str]:
    by_slot: dict[str, np.ndarray] = {"values": instance.demand}
    if volumes := instance.volumes:
        if not np.array_equal(volumes.staff_needed(), instance.demand):
            raise InputError(
                "its demand is not what its volumes need, and a file holds only one of them. "
                "Write replace(instance, volumes=None)."
            )
        by_slot = {"volumes": volumes.arrivals}
        if volumes.handle_time is not None:
            by_slot["handle_time"] = volumes.handle_time
        keys = ("service_level", "patience", "per_worker", "max_occupancy", "shrinkage")
        yield from _pairs({key: value for key in keys if (value := getattr(volumes, key))})
    for key, numbers in by_slot.items():
        yield f"{key} = ["
        yield from (f"    {row}," for row in numbers.reshape(instance.days, -1).tolist())
        yield "]"


def _pairs(table: dict[str, object]) -> list[str]:
    return [
        f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', key) else _value(key)} = {_value(value)}"
        for key, value in table.items()
    ]


def _value(value: object) -> str:
    if isinstance(value, Shift | Break | WorkerLimit | OpeningHours | ServiceLevel | Ratio):
        return _value(str(value))
    if is_dataclass(value) and not isinstance(value, type):
        return _value(asdict(value))
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
