"""Read an instance from any supported file, amended by the caller, and write one."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from easylocal.errors import InputError
from easylocal.files import write_atomically
from problems.msd.demand.volumes import Volumes
from problems.msd.formats.dbai import format_dbai
from problems.msd.formats.detect import parse_file
from problems.msd.formats.notes import OnNote, announce
from problems.msd.formats.options import ReadOptions
from problems.msd.formats.parsed import ParsedInstance
from problems.msd.formats.rule_notes import rule_notes
from problems.msd.formats.sizing import demand_of
from problems.msd.formats.toml_writer import format_toml
from problems.msd.model.checks import at
from problems.msd.model.instance import Instance
from problems.msd.model.limits import MAX_SLOTS, check_limit
from problems.msd.model.rules import Duties, Rules, Weights
from problems.msd.model.shifts import ShiftType

__all__ = ["NoShiftTypesError", "read", "write_instance"]

_NO_TYPES = (
    "it has demand, but no shift types to say when shifts may start and how long they may last. "
    "Add a line like this one, or a sheet like that of `msd init`:\n"
    "  --shift-type M=06:00-08:00/7h-9h --shift-type D=09:00-11:00/7h-9h "
    "--shift-type A=13:00-15:00/7h-9h --shift-type N=22:00-24:00/7h-9h"
)


class NoShiftTypesError(InputError):
    """The demand was read, but nothing says which shifts may cover it.

    `demand` is an instance with a placeholder type, for a caller that only wants to look at it.
    """

    def __init__(self, message: str, demand: Instance, notes: list[str]) -> None:
        super().__init__(message)
        self.demand, self.notes = demand, notes

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (str(self), self.demand, self.notes)


def read(
    path: str | PathLike[str],
    *,
    shift_types: Iterable[ShiftType | str] = (),
    weights: Weights | str | None = None,
    rules: Rules | None = None,
    cyclic: bool | None = None,
    duties: bool | str = False,
    sheet: str | None = None,
    column: str | None = None,
    where: Mapping[str, str] | None = None,
    slot_minutes: int | None = None,
    first_time: str | None = None,
    day_start: str | None = None,
    days_in: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    overlap: str | None = None,
    volume: str | None = None,
    handle_time: float | str | None = None,
    service_level: str | None = None,
    patience: float | str | None = None,
    max_occupancy: float | str | None = None,
    shrinkage: float | str | None = None,
    per_worker: float | str | None = None,
    on_note: OnNote | None = None,
) -> Instance:
    """Read an instance from a table, a workbook, or a TOML, DBAI or MiniZinc file.

    `shift_types` replace the file's, and so do `weights`, which as text only amend them. `rules`
    add to the file's, but replace its opening hours, and its break or limit of the same name.
    `cyclic` says whether the horizon repeats. `duties=True` counts the file's duties-per-week
    criterion, and text like `weight=500` amends it.

    `sheet` and `column` name where the workers needed stand, and `where` keeps the rows with
    given values, like `{"Site": "North"}`. `slot_minutes` splits the slots; with `first_time` it
    also times a table that has no times. Times before `day_start` belong to the next morning.
    `days_in` (rows or columns), `date_order` (day-first or month-first), `decimal` (point or
    comma) and `encoding` say how the file is written, where it does not show that itself.
    `overlap` (add or largest) says what is needed where two rows are for the same time.

    `volume` names a column or sheet of arrivals, which take the place of workers needed. The
    options after it are those of `Volumes`, but `handle_time` may also name a column or sheet.

    Each assumption is passed to `on_note` as a sentence, or else is an `InputNote` warning.
    """
    path = Path(path)
    options = ReadOptions(
        sheet=sheet,
        column=column,
        where=where or {},
        slot_minutes=slot_minutes,
        first_time=first_time,
        day_start=day_start,
        days_in=days_in,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        overlap=overlap,
        volume=volume,
        handle_time=handle_time,
        service_level=service_level,
        patience=patience,
        max_occupancy=max_occupancy,
        shrinkage=shrinkage,
        per_worker=per_worker,
    )
    notes: list[str] = []
    with at(path):
        parsed = parse_file(path, options, cyclic, notes)
        slot = options.slot_minutes or parsed.slot_minutes
        parts, demand = _parts_of_a_slot(parsed, slot), demand_of(parsed, notes)
        given = [shift_types] if isinstance(shift_types, ShiftType | str) else list(shift_types)
        types = given or parsed.shift_types
        if isinstance(weights, str):
            weights = Weights.parse(weights, parsed.weights)
        instance = Instance(
            demand if isinstance(demand, Volumes) else np.repeat(demand, parts),
            slot,
            types or ["Any=00:00/24h"],
            weights or parsed.weights,
            parsed.cyclic if cyclic is None else cyclic,
            _merge_rules(parsed, rules or Rules(), duties, notes) if types else Rules(),
            parsed.day_names,
            parsed.name or path.stem,
        )
        if not types:
            raise NoShiftTypesError(_NO_TYPES, instance, notes)
    announce(path, [*notes, *rule_notes(instance)], on_note)
    return instance


def write_instance(instance: Instance, path: str | PathLike[str]) -> None:
    """Write `instance` to `path`, as TOML if that ends in `.toml` and as DBAI text for `.txt`."""
    writers = {".toml": format_toml, ".txt": format_dbai}
    with at(path):
        if (suffix := Path(path).suffix.lower()) not in writers:
            raise InputError(f"an instance cannot be written as {suffix!r}. Use .toml or .txt.")
        try:
            write_atomically(path, writers[suffix](instance))
        except OSError as error:
            raise InputError(f"it cannot be written ({error.strerror}). Check the path.") from None


def _parts_of_a_slot(parsed: ParsedInstance, slot_minutes: int) -> int:
    parts, rest = divmod(parsed.slot_minutes, slot_minutes)
    if rest:
        raise InputError(
            f"its {parsed.slot_minutes}-minute slots cannot be split into --slot-minutes "
            f"{slot_minutes}. For coarser shifts, use --start-step and --length-step."
        )
    check_limit(len(parsed.demand) * parts, MAX_SLOTS, "slots", "Use longer slots.")
    return parts


def _merge_rules(
    parsed: ParsedInstance, added: Rules, duties: bool | str, notes: list[str]
) -> Rules:
    own = parsed.rules
    criterion = added.duties or own.duties
    if isinstance(duties, str):
        criterion = Duties.parse(duties, criterion or parsed.duties)
    elif duties:
        if (criterion := criterion or parsed.duties) is None:
            raise InputError(
                "it has no duties-per-week criterion to count. Give one with "
                "--duties-per-week least=4,most=5,hours_per_week=38.5,weight=1000."
            )
        if not criterion.weight:
            notes.append("Duties per week weigh 0 here. Try --duties-per-week weight=1000.")
    elif not criterion and parsed.duties and parsed.duties.weight:
        notes.append(
            f"It gives duties per week a weight of {parsed.duties.weight}. That criterion is "
            "left out; --duties counts it."
        )
    renamed = {rule.name for rule in added.breaks}
    limits = {limit.type: limit for limit in own.max_workers + added.max_workers}
    return replace(
        own,
        breaks=(*(rule for rule in own.breaks if rule.name not in renamed), *added.breaks),
        max_workers=tuple(limits.values()),
        max_hours=added.max_hours or own.max_hours,
        open=added.open or own.open,
        max_shifts=added.max_shifts or own.max_shifts,
        required=own.required + added.required,
        forbidden=own.forbidden + added.forbidden,
        start_step=added.start_step or own.start_step,
        length_step=added.length_step or own.length_step,
        no_shortage=added.no_shortage or own.no_shortage,
        duties=criterion,
    )
