"""Turn spans of demand into demand by slot, with a note for each assumption."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import gcd

import numpy as np
from numpy.typing import NDArray

from easylocal.errors import InputError
from problems.msd.model.clock import DAY, format_clock
from problems.msd.model.instance import name_hours
from problems.msd.model.limits import MAX_DAYS, MAX_DEMAND, MAX_SLOTS, check_limit

__all__ = ["Spans", "spans_to_slots", "whole_workers"]


@dataclass
class Spans:
    """Stretches of steady demand, in minutes from 00:00 of the first day."""

    start: NDArray[np.int64]
    end: NDArray[np.int64]
    workers: NDArray[np.float64]
    place: Callable[[int], str]  # where the file has a span
    is_rate: bool = False  # then `workers` holds a volume, which is not rounded

    def amounts(self, notes: list[str]) -> NDArray[np.float64]:
        """Return the whole workers of each span, or its rate."""
        return self.workers if self.is_rate else whole_workers(self.workers, self.place, notes)

    def name_overlap(self, one: int, other: int, minute: int, day_names: Sequence[str]) -> str:
        """Say that two of the spans both cover a minute of the horizon."""
        return (
            f"{self.place(one)} and {self.place(other)} both give the demand for "
            f"{day_names[minute // DAY]} {format_clock(minute % DAY)}"
        )


def whole_workers(
    workers: NDArray[np.float64], place: Callable[[int], str], notes: list[str]
) -> NDArray[np.float64]:
    """Round fractions of a worker up, and refuse what cannot be a number of workers."""
    workers = np.where(np.abs(workers) < 1e15, workers, np.inf).round(9)  # spreadsheets' noise
    if (wrong := (workers < 0) | (workers > MAX_DEMAND)).any():
        first = int(np.argmax(wrong))
        raise InputError(
            f"{place(first)}: the demand is {workers[first]:.12g}. "
            f"Give a number of workers from 0 to the limit of {MAX_DEMAND:,}."
        )
    rounded = np.ceil(workers)
    if len(fractions := np.flatnonzero(rounded != workers)):
        notes.append(
            f"Rounded fractions up to whole workers: {len(fractions):,} in all, the first "
            f"{workers[fractions[0]]:g} at {place(int(fractions[0]))}."
        )
    return rounded


def spans_to_slots(
    spans: Spans, day_names: Sequence[str], notes: list[str], slot_minutes: int | None = None
) -> tuple[NDArray[np.float64], int]:
    """Return the demand and its slot length. What runs past the last day goes to the first."""
    step = int(np.gcd.reduce([np.gcd.reduce(spans.start), np.gcd.reduce(spans.end), DAY]))
    if slot_minutes and step % slot_minutes == 0:
        step = slot_minutes
    elif step > 60:
        step = gcd(step, 60)  # long ranges, but shifts still start on any hour
    slots = len(day_names) * DAY // step
    check_limit(len(day_names), MAX_DAYS, "days", "Plan a shorter period.")
    check_limit(slots, MAX_SLOTS, f"slots of {step} minutes", "Plan a shorter period.")
    workers = spans.amounts(notes)
    first = spans.start // step % slots
    end = first + (spans.end - spans.start) // step

    def add_up(amounts: NDArray[np.float64]) -> NDArray[np.float64]:
        change = np.bincount(first, amounts, 2 * slots) - np.bincount(end, amounts, 2 * slots)
        total: NDArray[np.float64] = np.cumsum(change).reshape(2, slots).sum(axis=0)
        return total

    layers = add_up(np.ones(len(first)))
    if layers.max() > 1:
        slot = int(np.argmax(layers > 1))
        one, other = np.flatnonzero((slot - first) % slots < end - first)[:2].tolist()
        both = spans.name_overlap(one, other, slot * step, day_names)
        raise InputError(f"{both}. Remove one, or correct its time.")
    _note_gaps(layers == 0, day_names, step, notes)
    # Sums of indices are exact, unlike those of rates.
    return np.r_[0, workers][add_up(np.arange(1.0, len(first) + 1)).astype(np.int64)], step


def _note_gaps(
    missing: NDArray[np.bool_], day_names: Sequence[str], step: int, notes: list[str]
) -> None:
    by_day = missing.reshape(len(day_names), -1)
    daily = np.logical_and.reduce(by_day)
    if daily.any():
        hours = name_hours(daily, [""], step)
        notes.append(f"Took closed hours as zero demand: {hours} of every day.")
    rest = by_day & ~daily
    if len(day_names) > 1 and not by_day[-1].all():
        stop = int(np.flatnonzero(~by_day[-1])[-1]) + 1
        if rest[-1, stop:].any():
            notes.append(
                f"The last day, {day_names[-1]}, is partial: filled it with zero from "
                f"{format_clock(stop * step)}."
            )
            rest[-1, stop:] = False
    if rest.any():
        hours = name_hours(rest.ravel(), day_names, step, most=6)
        notes.append(f"Took missing hours as closed, with zero demand: {hours}.")
