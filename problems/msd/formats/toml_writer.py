"""Write an instance in the TOML format, which holds all of it."""

import json
import re
from dataclasses import asdict, is_dataclass

from problems.msd.model.checks import FORMAT_VERSION
from problems.msd.model.instance import Instance
from problems.msd.model.rules import Rules
from problems.msd.model.shifts import Shift

__all__ = ["format_toml"]


def format_toml(instance: Instance) -> str:
    """Return text that reads back as the same instance."""
    rows = instance.demand.reshape(instance.days, -1).tolist()
    types: dict[str, object] = {
        shift_type.name: {"starts": shift_type.starts, "lengths": shift_type.lengths}
        | ({"days": [int(day) + 1 for day in shift_type.days]} if shift_type.days else {})
        for shift_type in instance.shift_types
    }
    rules = {k: v for k, v in vars(instance.rules).items() if v != getattr(Rules(), k)}
    top = {"format_version": FORMAT_VERSION, "name": instance.name, "cyclic": instance.cyclic}
    lines = [
        *_pairs(top),
        "\n[demand]",
        *_pairs({"days": instance.day_names, "slot_minutes": instance.slot_minutes}),
        "values = [",
        *(f"    {row}," for row in rows),
        "]",
    ]
    tables = {"shift_types": types, "weights": vars(instance.weights), "rules": rules}
    for name, table in tables.items():
        if table:
            lines += [f"\n[{name}]", *_pairs(table)]
    return "\n".join(lines) + "\n"


def _pairs(table: dict[str, object]) -> list[str]:
    return [
        f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', key) else _value(key)} = {_value(value)}"
        for key, value in table.items()
    ]


def _value(value: object) -> str:
    if isinstance(value, Shift):
        return _value(str(value))
    if is_dataclass(value) and not isinstance(value, type):
        return _value(asdict(value))
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
