"""A shift design problem: the demand, the shifts that may cover it, and the rules."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from easylocal.errors import InputError, suggest
from problems.msd.demand.volumes import Volumes
from problems.msd.model import limits
from problems.msd.model.breaks import Order, break_orders
from problems.msd.model.candidates import Candidates, build_candidates, duties_of_type
from problems.msd.model.caps import Cap, hours_cap, workers_cap
from problems.msd.model.checks import FORMAT_VERSION, NEWEST_VERSION, at, check_slot_minutes
from problems.msd.model.clock import DAY, format_clock
from problems.msd.model.days import default_day_names, normalize, select_days
from problems.msd.model.rules import Rules, Weights, WorkerLimit
from problems.msd.model.shifts import ShiftType

__all__ = ["Instance", "name_hours"]


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """A shift design problem: the workers needed in each slot, and the shifts that may cover them.

    `demand` has a number per slot of `slot_minutes` from 00:00 of the first day, flat or as a row
    per day; it is kept flat and read-only. `shift_types` may be text, like `"M=06:00-08:00/7h-9h"`.
    `weights` price a plan and `rules` limit it. If `cyclic`, the last night runs into the first
    morning. `day_names` and `name` label reports. `dataclasses.replace` makes a variant.

    `demand` may also be `Volumes`, for the staff that they need. They are kept as `volumes`, from
    which reports tell the service that a plan gives.
    """

    demand: NDArray[np.int64]
    slot_minutes: int
    shift_types: tuple[ShiftType, ...]
    weights: Weights
    cyclic: bool
    rules: Rules
    day_names: tuple[str, ...]
    name: str
    volumes: Volumes | None = None

    def __init__(
        self,
        demand: ArrayLike | Volumes,
        slot_minutes: int,
        shift_types: Iterable[ShiftType | str],
        weights: Weights = Weights(),  # noqa: B008 (frozen)
        cyclic: bool = True,
        rules: Rules = Rules(),  # noqa: B008 (frozen)
        day_names: Iterable[str] = (),
        name: str = "",
        volumes: Volumes | None = None,
    ) -> None:
        for value, cls in [(weights, Weights), (rules, Rules)]:
            if not isinstance(value, cls):
                raise InputError(f"{value!r} is not {cls.__name__}(...). Build one of those.")
        if cyclic not in (True, False):
            raise InputError(f"cyclic is {cyclic!r}. Give True or False.")
        slot_minutes = check_slot_minutes(slot_minutes)
        if isinstance(demand, Volumes):
            volumes = _in_slots(demand, slot_minutes)
            demand = np.repeat(demand.staff_needed(), demand.slot_minutes // slot_minutes)
        flat = _flat_demand(demand, slot_minutes)
        if volumes is not None and len(
            (volumes := _in_slots(volumes, slot_minutes)).arrivals
        ) != len(flat):
            raise InputError(
                f"there are volumes for {len(volumes.arrivals):,} slots, and a demand for "
                f"{len(flat):,}. Give the volumes as the demand, or give volumes=None."
            )
        names = _day_names(day_names, len(flat) * slot_minutes // DAY)
        vars(self).update(
            demand=flat,
            slot_minutes=slot_minutes,
            shift_types=_shift_types(shift_types, names),
            weights=weights,
            cyclic=bool(cyclic),
            rules=rules,
            day_names=names,
            name=str(name),
            volumes=volumes,
        )
        _ = self.break_orders, self.caps  # contradictions show here, not in a search
        if rules.no_shortage and (gaps := self.uncoverable()).any():
            within = f" within the opening hours {', '.join(map(str, rules.open))}"
            raise InputError(
                f"no shortage is allowed, but no allowed shift{within * bool(rules.open)} covers "
                f"{self.name_hours(gaps)}. Add or widen a shift type"
                f"{' or the hours' * bool(rules.open)}, or allow shortage."
            )

    @property
    def slots_per_day(self) -> int:
        return DAY // self.slot_minutes

    @property
    def days(self) -> int:
        return len(self.day_names)

    @cached_property
    def candidates(self) -> Candidates:
        """Every distinct shift that the types and rules allow."""
        return build_candidates(
            self.shift_types, self.rules, self.slot_minutes, self.day_names, self.cyclic
        )

    @cached_property
    def break_orders(self) -> dict[int, list[Order]]:
        """For each length of a shift, in slots, the orders in which its breaks can be taken."""
        step, lengths = self.slot_minutes, sorted(set(self.candidates.length.tolist()))
        return {length: break_orders(self.rules.breaks, length * step, step) for length in lengths}

    @property
    def choices(self) -> int:
        """The size of an exact model: shifts times days, and again for each start of a break."""
        shifts = self.candidates
        duties = np.bincount(shifts.length, shifts.allowed.sum(axis=1))
        return sum(
            int(duties[length]) * (1 + sum(w.latest - w.earliest + 1 for o in orders for w in o))
            for length, orders in self.break_orders.items()
        )

    @cached_property
    def caps(self) -> tuple[Cap, ...]:
        """The limits on head count and hours."""
        rules, shifts = self.rules, self.candidates
        size = shifts.allowed.size * len(rules.max_workers)
        what = "possible shifts times days times limits on workers"
        limits.check_limit(size, limits.MAX_SHIFT_DAYS, what, "Plan a shorter period.")
        caps = [workers_cap(limit, self._counted_by(limit)) for limit in rules.max_workers]
        return (
            (*caps, hours_cap(rules.max_hours, shifts, self.day_names))
            if rules.max_hours
            else tuple(caps)
        )

    def _counted_by(self, limit: WorkerLimit) -> NDArray[np.bool_]:
        if limit.type is None:
            return self.candidates.allowed
        with at(f"max_workers {limit}"):
            shift_type = self.type_named(limit.type)
        return duties_of_type(self.candidates, shift_type, self.rules, self.cyclic)

    def type_named(self, name: str) -> ShiftType:
        """Return the shift type of a name, in which case and accents matter only to break a tie."""
        types = {shift_type.name: shift_type for shift_type in self.shift_types}
        loosely = {normalize(own): shift_type for own, shift_type in types.items()}
        if (found := types.get(name) or loosely.get(normalize(name))) is None:
            raise InputError(f"there is no shift type {name!r}. {suggest(name, types)}")
        return found

    @property
    def format_version(self) -> int:
        """The version that files of this instance, and of its plans, carry."""
        is_newer = self.rules.has_breaks_or_caps or self.rules.open or self.volumes
        return NEWEST_VERSION if is_newer else FORMAT_VERSION

    def uncoverable(self) -> NDArray[np.bool_]:
        """Return for each slot whether it has demand that no allowed shift covers."""
        return ~self.covered_by(self.candidates.allowed) & (self.demand > 0)

    def covered_by(self, duties: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Return for each slot whether one of the `duties`, by candidate and day, covers it."""
        shifts, slots = self.candidates, len(self.demand)
        longest = np.zeros((self.days, self.slots_per_day), np.int64)
        for start in np.unique(shifts.start):
            here = shifts.start == start
            longest[:, start] = (duties[here] * shifts.length[here, None]).max(axis=0)
        reach = np.maximum.accumulate(np.arange(slots) + longest.ravel())
        if self.cyclic:
            reach = np.maximum(reach, reach[-1] - slots)
        return reach > np.arange(slots)

    def name_hours(self, marked: NDArray[np.bool_], most: int = 14) -> str:
        """Name the slots where `marked` is true, like `Mon 02:00-05:00, Tue 02:00-05:00`."""
        return name_hours(marked, self.day_names, self.slot_minutes, most)

    def as_in_version_1(self) -> dict[str, object]:
        """Return the attributes that were different when files of format 1 hashed them."""
        return {"volumes": self.volumes, "break_orders": None, "caps": None}

    def _settings(self) -> tuple[object, ...]:
        return tuple(getattr(self, field.name) for field in fields(self) if field.name != "demand")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return self._settings() == other._settings() and np.array_equal(self.demand, other.demand)

    def __hash__(self) -> int:
        return hash(self._settings())

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.demand, *self._settings())  # candidates are rebuilt, not sent

    def __repr__(self) -> str:
        types = ", ".join(map(str, self.shift_types))
        return f"<Instance {self.name!r}: {self.days} days in {self.slot_minutes} minutes, {types}>"


def name_hours(
    marked: NDArray[np.bool_], day_names: Sequence[str], slot_minutes: int, most: int = 14
) -> str:
    """Name the first `most` runs of marked slots, and count the rest."""
    by_day = np.pad(marked.reshape(len(day_names), -1), ((0, 0), (1, 1)))
    days, edges = np.nonzero(np.diff(by_day, axis=1))
    runs = (edges * slot_minutes).reshape(-1, 2)
    names = [
        f"{day_names[day]} {format_clock(first)}-{format_clock(end)}".strip()
        for day, (first, end) in zip(days[::2], runs[:most].tolist(), strict=False)
    ]
    return ", ".join(names) + (f" and {len(runs) - most:,} more" if len(runs) > most else "")


def _in_slots(volumes: Volumes, slot_minutes: int) -> Volumes:
    if not isinstance(volumes, Volumes):
        raise InputError(f"volumes is a {type(volumes).__name__}. Give Volumes(...) or None.")
    parts, rest = divmod(volumes.slot_minutes, slot_minutes)
    if rest:
        raise InputError(
            f"volumes in {volumes.slot_minutes}-minute slots cannot be split into slots of "
            f"{slot_minutes}. Give the instance the same length, or one that divides it."
        )
    return volumes if parts == 1 else volumes.split(parts)


def _flat_demand(demand: ArrayLike, slot_minutes: int) -> NDArray[np.int64]:
    per_day = DAY // slot_minutes
    try:
        values = np.asarray(demand, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            "the demand is not an array of numbers. Give a flat list, or equal rows, one per day."
        ) from None
    if values.ndim not in (1, 2) or (values.ndim == 2 and values.shape[1] != per_day):
        raise InputError(
            f"the demand has shape {values.shape}. Give a flat list, or a row of {per_day} "
            f"{slot_minutes}-minute slots per day."
        )
    values = values.ravel()
    if not len(values) or len(values) % per_day:
        raise InputError(
            f"the demand has {len(values):,} values, which is not whole days of {per_day} "
            f"{slot_minutes}-minute slots. Check the slot length, or fill up the last day."
        )
    limits.check_limit(len(values), limits.MAX_SLOTS, "slots", "Plan a shorter period.")
    limits.check_limit(len(values) // per_day, limits.MAX_DAYS, "days", "Plan a shorter period.")
    valid = (values >= 0) & (values <= limits.MAX_DEMAND) & (values == np.floor(values))
    if not valid.all():
        day, slot = divmod(int(np.argmin(valid)), per_day)
        raise InputError(
            f"the demand on day {day + 1} at {format_clock(slot * slot_minutes)} is "
            f"{values[~valid][0]:g}. Give whole workers, from 0 to the limit of "
            f"{limits.MAX_DEMAND:,}."
        )
    flat = values.astype(np.int64)
    flat.flags.writeable = False
    return flat


def _day_names(given: Iterable[str], days: int) -> tuple[str, ...]:
    names = tuple(map(str, given)) or default_day_names(days)
    if len(names) != days:
        raise InputError(f"there are {len(names)} day names for {days} days. Give one per day.")
    _refuse_repeated_names(names, "days")
    return names


def _shift_types(
    given: Iterable[ShiftType | str], day_names: tuple[str, ...]
) -> tuple[ShiftType, ...]:
    types = []
    for item in [given] if isinstance(given, ShiftType | str) else given:
        shift_type = ShiftType.parse(item) if isinstance(item, str) else item
        if not isinstance(shift_type, ShiftType):
            raise InputError(f"{item!r} is no shift type. Give one like 'M=06:00-08:00/7h-9h'.")
        if shift_type.days is not None:
            with at(f"shift type {shift_type.name!r}"):
                shift_type = replace(shift_type, days=select_days(shift_type.days, day_names))
        types.append(shift_type)
    if not types:
        raise InputError("there is no shift type. Give one like 'M=06:00-08:00/7h-9h'.")
    limits.check_limit(len(types), limits.MAX_SHIFT_TYPES, "shift types", "Merge some.")
    _refuse_repeated_names([shift_type.name for shift_type in types], "shift types")
    return tuple(types)


def _refuse_repeated_names(names: Iterable[str], what: str) -> None:
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} {what} are named {name!r}. Give each its own name.")
