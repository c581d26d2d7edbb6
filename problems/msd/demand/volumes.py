"""Volumes of work by slot, and the staff that they need."""

from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from easylocal.errors import InputError
from problems.msd.demand.units import MOST_SECONDS, Ratio, ServiceLevel, parse_seconds, parse_share
from problems.msd.model.checks import check_slot_minutes
from problems.msd.model.clock import DAY, format_clock
from problems.msd.model.limits import MAX_DEMAND, MAX_SLOTS, MAX_VOLUME, check_limit

if TYPE_CHECKING:
    from problems.msd.demand.erlang import Performance

__all__ = ["Volumes", "parse_shrinkage", "with_shrinkage"]

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


@dataclass(frozen=True, init=False, eq=False)
class Volumes:
    """The calls, patients or customers in each slot of `slot_minutes`, and how they are served.

    `arrivals` is flat or has a row per day. A queue has a `handle_time`, for all slots or for each,
    and needs the fewest agents who meet the `service_level`, which defaults to 80/20. That is by
    Erlang C, or by Erlang A if callers hang up after a mean `patience`. Work with no queue has a
    ratio `per_worker` instead: 4 at a time, or "12/h". Then workers are added until the offered
    work takes at most `max_occupancy` of their time, and last to make up for `shrinkage`, the share
    of those on duty who are away. Times are seconds or text like "3m", and shares 0.3 or "30%".
    """

    arrivals: Floats
    slot_minutes: int
    handle_time: Floats | None
    service_level: ServiceLevel | None
    patience: float | None
    per_worker: Ratio | None
    max_occupancy: float
    shrinkage: float

    def __init__(
        self,
        arrivals: ArrayLike,
        slot_minutes: int,
        handle_time: ArrayLike | None = None,
        service_level: ServiceLevel | str | None = None,
        patience: float | str | None = None,
        per_worker: Ratio | float | str | None = None,
        max_occupancy: float | str = 1,
        shrinkage: float | str = 0,
    ) -> None:
        if per_worker is None and handle_time is None:
            raise InputError(
                "a volume alone does not say how many workers it needs. Give --handle-time 3m and "
                "--service-level 80/20 for a queue, or else --per-worker 4 or --per-worker 12/h."
            )
        if per_worker is None:
            service_level = ServiceLevel() if service_level is None else service_level
            if not isinstance(service_level, ServiceLevel):
                service_level = ServiceLevel.parse(str(service_level))
        elif any(value is not None for value in (handle_time, service_level, patience)):
            raise InputError(
                "--per-worker is for work with no queue. "
                "Leave it out, or leave out --handle-time, --service-level and --patience."
            )
        elif not isinstance(per_worker, Ratio):
            per_worker = Ratio.parse(str(per_worker))
        vars(self).update(
            arrivals=_flat(arrivals, "volumes"),
            slot_minutes=check_slot_minutes(slot_minutes),
            service_level=service_level,
            patience=None if patience is None else parse_seconds(patience, "the patience"),
            per_worker=per_worker,
            max_occupancy=parse_share(max_occupancy, "the most occupancy"),
            shrinkage=parse_shrinkage(shrinkage),
        )
        if not self.max_occupancy:
            raise InputError("the most occupancy is 0%. Give a share above that, like 85%.")
        is_valid = (self.arrivals >= 0) & (self.arrivals <= MAX_VOLUME)
        self._require(is_valid, self.arrivals, "volume", f"Give a number from 0 to {MAX_VOLUME:,}.")
        vars(self)["handle_time"] = None if handle_time is None else self._by_slot(handle_time)
        busy = self.load / self.max_occupancy / (1 - self.shrinkage)
        fix = f"That is past the limit of {MAX_DEMAND:,}. Check the units."
        self._require(busy <= MAX_DEMAND, busy, "number of workers needed", fix)

    @property
    def load(self) -> Floats:
        """The workers whom each slot's volume would keep busy all the time."""
        if (ratio := self.per_worker) is not None:
            return self.arrivals * (60 / self.slot_minutes if ratio.per_hour else 1) / ratio.amount
        assert self.handle_time is not None
        return self.arrivals * self.handle_time / (60 * self.slot_minutes)

    def staff_needed(self) -> Ints:
        """Return the workers that each slot needs: the demand of an `Instance`."""
        load = self.load
        agents = np.ceil((load / self.max_occupancy).round(9)).astype(np.int64)
        agents = np.maximum(agents, self.arrivals > 0)
        if self.service_level is not None:
            from problems.msd.demand.erlang import fewest_agents

            slots, share = np.flatnonzero(load), self.service_level.share
            fewest = fewest_agents(
                load[slots], lambda count, some: self.queues(count, slots[some]).in_time >= share
            )
            # Callers who hang up can leave fewer agents than the load, unless occupancy is capped.
            agents[slots] = np.maximum(fewest, agents[slots] * (self.max_occupancy < 1))
        return with_shrinkage(agents, self.shrinkage)

    def available(self, present: Ints) -> Ints:
        """Return how many of the workers `present` are left after shrinkage, rounded down."""
        kept = _kept_share(self.shrinkage)
        return present * kept.numerator // kept.denominator

    def queues(self, agents: Ints, slots: Ints) -> "Performance":
        """Return how the queues in some `slots`, which have a volume, do with so many `agents`."""
        from problems.msd.demand.erlang import erlang_a, erlang_c

        assert self.handle_time is not None
        assert self.service_level is not None
        handle = self.handle_time[slots]
        queue = agents.astype(np.float64), self.load[slots], self.service_level.seconds / handle
        return erlang_a(*queue, self.patience / handle) if self.patience else erlang_c(*queue)

    def split(self, parts: int) -> Self:
        """Return the same work with each slot split into so many `parts`."""
        is_at_a_time = self.per_worker is not None and not self.per_worker.per_hour
        return replace(
            self,
            arrivals=np.repeat(self.arrivals / (1 if is_at_a_time else parts), parts),
            slot_minutes=self.slot_minutes // parts,
            handle_time=None if self.handle_time is None else np.repeat(self.handle_time, parts),
        )

    def _by_slot(self, given: ArrayLike) -> Floats:
        """Return the handle time of each slot, which is 0 where there is no volume."""
        if isinstance(given, str) or np.isscalar(given):
            given = np.full(len(self.arrivals), parse_seconds(given, "the handle time"))  # type: ignore[arg-type]
        if len(times := _flat(given, "handle times")) != len(self.arrivals):
            raise InputError(
                f"there are {len(times):,} handle times for {len(self.arrivals):,} slots. "
                "Give one for each, or one for all."
            )
        is_valid = (self.arrivals == 0) | ((times > 0) & (times <= MOST_SECONDS))
        fix = f"There is a volume, so give seconds above 0 and up to {MOST_SECONDS:,}."
        self._require(is_valid, times, "handle time", fix)
        return _flat(np.where(self.arrivals > 0, times, 0), "handle times")

    def _require(self, is_valid: NDArray[np.bool_], values: Floats, what: str, fix: str) -> None:
        if not is_valid.all():
            slot = int(is_valid.argmin())
            day, minute = divmod(slot * self.slot_minutes, DAY)
            raise InputError(
                f"the {what} on day {day + 1} at {format_clock(minute)} is {values[slot]:g}. {fix}"
            )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Volumes):
            return NotImplemented
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(self))
        return all(np.array_equal(own, theirs) for own, theirs in pairs)

    def __hash__(self) -> int:
        return hash((len(self.arrivals), self.service_level, self.per_worker))


def parse_shrinkage(given: float | str) -> float:
    """Return the share of the workers on duty who are away, which leaves some."""
    if (share := parse_share(given, "the shrinkage")) > 0.99:
        raise InputError(f"the shrinkage is {share:.1%}. Give at most 99%, like 30%.")
    return share


def with_shrinkage(agents: Ints, shrinkage: float) -> Ints:
    """Return the fewest workers of whom so many `agents` are left, in exact arithmetic."""
    kept = _kept_share(shrinkage)
    return -(-agents * kept.denominator // kept.numerator)


def _kept_share(shrinkage: float) -> Fraction:
    return 1 - Fraction(shrinkage).limit_denominator(10**8)


def _flat(given: ArrayLike, what: str) -> Floats:
    try:
        values = np.array(given, np.float64).ravel()
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"the {what} are not an array of numbers. Give a flat list, or equal rows, one per day."
        ) from None
    check_limit(len(values), MAX_SLOTS, "slots", "Plan a shorter period.")
    values.flags.writeable = False
    return values
