"""`msd show`: an instance as it was understood."""

import sys
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click
import numpy as np
from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from problems.msd.cli.instance_options import InstanceOptions, instance_options, say_note
from problems.msd.formats.instances import NoShiftTypesError
from problems.msd.formats.notes import announce
from problems.msd.model.checks import FORMAT_VERSION
from problems.msd.model.clock import format_clock
from problems.msd.model.instance import Instance
from problems.msd.model.rules import NEWER_RULES
from problems.msd.report import formatting
from problems.msd.report.json_text import json_text
from problems.msd.report.service import volumes_sentence

__all__ = ["command"]

_WEEKS_SHOWN = 10


@click.command("show")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
@instance_options
def command(file: Path, as_json: bool, source: InstanceOptions) -> None:
    """Show the demand, shift types, weights and rules in FILE, as they were understood.

    Demand without shift types is shown too, so that you can check it first.
    """
    try:
        instance, has_types = source.read(file), True
    except NoShiftTypesError as missing:
        instance, has_types = missing.demand, False
        announce(file, missing.notes, say_note)
        click.echo(f"Note: {missing}", err=True)
    if as_json:
        click.echo(json_text(_as_dict(instance, has_types)))
        return
    console = Console(width=None if sys.stdout.isatty() else 200)
    for part in _parts(instance, has_types):
        console.print(part)


def _as_dict(instance: Instance, has_types: bool) -> dict[str, Any]:
    types = [
        {
            "name": shift_type.name,
            "earliest_start": format_clock(shift_type.earliest_start),
            "latest_start": format_clock(shift_type.latest_start),
            "min_minutes": shift_type.min_minutes,
            "max_minutes": shift_type.max_minutes,
            "days": shift_type.days and [instance.day_names[int(day)] for day in shift_type.days],
        }
        for shift_type in instance.shift_types
    ]
    return {
        "format_version": instance.format_version,
        "name": instance.name,
        "slot_minutes": instance.slot_minutes,
        "days": instance.days,
        "day_names": list(instance.day_names),
        "cyclic": instance.cyclic,
        "shift_types": types if has_types else [],
        "possible_shifts": len(instance.candidates) if has_types else 0,
        "weights": asdict(instance.weights),
        "rules": _rules_as_dict(instance),
        "demand": instance.demand.tolist(),
    } | ({"volumes": instance.volumes.arrivals.tolist()} if instance.volumes else {})


def _rules_as_dict(instance: Instance) -> dict[str, Any]:
    rules = instance.rules
    lists = {key: [*map(str, items)] for key, items in vars(rules).items() if type(items) is tuple}
    left_out = NEWER_RULES if instance.format_version == FORMAT_VERSION else ()
    return {key: value for key, value in (asdict(rules) | lists).items() if key not in left_out}


def _parts(instance: Instance, has_types: bool) -> Iterator[RenderableType]:
    yield _line(instance.name, "bold")
    yield _line(formatting.horizon_sentence(instance), "dim")
    shown = min(instance.days, 7 * _WEEKS_SHOWN)
    for first in range(0, shown, 7):
        yield _week(instance, slice(first, first + 7))
    if shown < instance.days:
        more = formatting.count(instance.days - shown, "more day")
        yield _line(f"And {more}; --json has them all.")
    needed = formatting.hours(int(instance.demand.sum()) * instance.slot_minutes)
    yield _line(f"{needed} worker-hours are needed, by at most {instance.demand.max()} at once.")
    if instance.volumes:
        yield _line(volumes_sentence(instance.volumes))
    if has_types:
        yield _types(instance)
        yield _line(f"That makes {formatting.count(len(instance.candidates), 'possible shift')}.")
        if (uncovered := instance.uncoverable()).any():
            yield _line(f"None of them covers {instance.name_hours(uncovered)}.", "yellow")
    weights = instance.weights
    yield _line(
        f"Weights: {weights.shortage} a worker-minute of shortage, {weights.excess} one of "
        f"excess, {weights.shift} a shift."
    )
    yield from map(_line, formatting.rule_sentences(instance))
    if duties := instance.rules.duties:
        yield _line(
            f"Duties: {duties.least} to {duties.most} in a week of {duties.hours_per_week} hours, "
            f"with weight {duties.weight}."
        )


def _week(instance: Instance, days: slice) -> Table:
    """Show time ranges by days, with slots joined while no day's demand changes."""
    by_slot = instance.demand.reshape(instance.days, -1)[days].T
    firsts = [0, *(np.flatnonzero(np.diff(by_slot, axis=0).any(axis=1)) + 1).tolist()]
    edges = [format_clock(slot * instance.slot_minutes) for slot in [*firsts, len(by_slot)]]
    table = Table(box=box.SIMPLE)
    table.add_column("Time", overflow="fold")
    for name in instance.day_names[days]:
        table.add_column(_line(name), justify="right", overflow="fold")
    for slot, start, end in zip(firsts, edges, edges[1:], strict=False):
        table.add_row(f"{start}-{end}", *map(str, by_slot[slot]))
    return table


def _types(instance: Instance) -> Table:
    table = Table("Shift type", "Starts", "Lengths", "Days", box=box.SIMPLE)
    for shift_type in instance.shift_types:
        days = ", ".join(instance.day_names[int(day)] for day in shift_type.days or ()) or "all"
        table.add_row(*map(_line, [shift_type.name, shift_type.starts, shift_type.lengths, days]))
    return table


def _line(words: str, style: str = "") -> Text:
    return Text(formatting.printable(words), style)
