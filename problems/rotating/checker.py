"""Judges a schedule by the rules as they are written. It shares no code with the search."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from easylocal import InputError, suggest
from problems.rotating.instance import OFF, Instance

__all__ = ["violations"]


def violations(instance: Instance, rows: Sequence[Sequence[str]]) -> list[str]:
    """Return a sentence per broken rule of `instance`. `rows` has the shift names by employee."""
    _check_shape(instance, rows)
    cycle = [name for row in rows for name in row]
    found = sorted([*_blocks(instance, cycle), *_sequences(instance, cycle)])
    return [
        *_staffing(instance, rows),
        *(f"row {at // instance.days + 1}, day {at % instance.days + 1}: {s}" for at, s in found),
    ]


def _check_shape(instance: Instance, rows: Sequence[Sequence[str]]) -> None:
    if len(rows) != instance.employees:
        raise InputError(f"the schedule has {len(rows)} rows. Give {instance.employees}.")
    for number, row in enumerate(rows, 1):
        if len(row) != instance.days:
            raise InputError(f"row {number} has {len(row)} days. Give {instance.days}.")
        for name in row:
            if name not in instance.names:
                hint = suggest(str(name), instance.names)
                raise InputError(f"row {number} holds {name!r}, which is no shift. {hint}")


def _staffing(instance: Instance, rows: Sequence[Sequence[str]]) -> Iterator[str]:
    for day, column in enumerate(zip(*rows, strict=True)):
        for shift in instance.shifts:
            if (staff := column.count(shift.name)) != shift.required[day]:
                yield f"day {day + 1}: {staff} on shift {shift.name}, not {shift.required[day]}"


def _blocks(instance: Instance, cycle: list[str]) -> Iterator[tuple[int, str]]:
    limits = [
        ("work", instance.work_block, [name != OFF for name in cycle]),
        ("days off", instance.off_block, [name == OFF for name in cycle]),
    ]
    limits += [(f"shift {s.name}", s.block, [n == s.name for n in cycle]) for s in instance.shifts]
    for what, (least, most), in_block in limits:
        if all(in_block):
            yield 0, f"the block of {what} never ends"
            continue
        start = in_block.index(False)  # so that no block is cut where the cycle closes
        for is_block, days in groupby(in_block[start:] + in_block[:start]):
            length = len(list(days))
            if is_block and not least <= length <= most:
                lasts = "1 day" if length == 1 else f"{length} days"
                yield start % len(cycle), f"a block of {what} lasts {lasts}, not {least} to {most}"
            start += length


def _sequences(instance: Instance, cycle: list[str]) -> Iterator[tuple[int, str]]:
    for sequence in set(instance.forbidden):
        for start in range(len(cycle)):
            if all(cycle[(start + k) % len(cycle)] == name for k, name in enumerate(sequence)):
                yield start, f"the sequence {' '.join(sequence)} is forbidden"
