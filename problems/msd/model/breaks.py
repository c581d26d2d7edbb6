"""Breaks: the rules that grant them, the orders in which they fit a shift, and who goes when."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from math import gcd
from typing import NamedTuple, Self

from easylocal.errors import InputError
from problems.msd.model.checks import at, whole
from problems.msd.model.clock import DAY, format_length, format_lengths, parse_length, parse_lengths
from problems.msd.model.limits import (
    MAX_BREAK_ORDERS,
    MAX_BREAK_STARTS,
    MAX_DAYS,
    MAX_SHIFT_BREAKS,
    MAX_STAFF,
    check_limit,
)

__all__ = ["Break", "BreakGroup", "Order", "Window", "break_orders", "breaks_due"]


@dataclass(frozen=True)
class Break:
    """Each worker has `minutes` off, starting `earliest` to `latest` minutes into the shift.

    It is due on shifts that last from `shortest_shift` to `longest_shift` minutes.
    """

    name: str
    earliest: int
    latest: int
    minutes: int
    shortest_shift: int = 0
    longest_shift: int = DAY

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"a break is named {self.name!r}. Give it a name, such as Lunch.")
        # Tables are read with single spaces, and a saved plan must find the break by its name.
        object.__setattr__(self, "name", " ".join(self.name.split()))
        with at(f"break {self.name!r}"):
            self._keep("earliest", 0)
            self._keep("latest", self.earliest)
            self._keep("minutes", 1)
            self._keep("shortest_shift", 0)
            self._keep("longest_shift", self.shortest_shift)

    def _keep(self, field: str, least: int) -> None:
        object.__setattr__(self, field, whole(getattr(self, field), field, least, DAY))

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `Lunch=3h-5h/30m`, or `Lunch=3h-5h/30m/6h-9h` for shifts of those lengths."""
        name, _, rest = text.rpartition("=")
        if not name.strip() or len(parts := rest.split("/")) not in (2, 3):
            raise InputError(
                f"break {text[:80]!r}: write NAME=WINDOW/LENGTH, like Lunch=3h-5h/30m, "
                "and add /6h-9h to limit it to shifts of those lengths."
            )
        return cls.from_text(name.strip(), *parts)

    @classmethod
    def from_text(cls, name: str, window: str, length: str, shifts: str = "0h-24h") -> Self:
        """Build a break from a `window` like 3h-5h, a `length` like 30m and `shifts` like 6h-9h."""
        with at(f"break {name!r}"):
            times = *parse_lengths(window), parse_length(length), *parse_lengths(shifts)
            for text, (least, most) in ((window, times[:2]), (shifts, times[3:])):
                if least > most:
                    raise InputError(f"{text} runs backward. Write the shorter time first.")
        return cls(name, *times)

    def __str__(self) -> str:
        shifts = self.shortest_shift, self.longest_shift
        text = f"{self.name}={format_lengths(self.earliest, self.latest)}/{self.minutes}m"
        return text if shifts == (0, DAY) else f"{text}/{format_lengths(*shifts)}"


@dataclass(frozen=True, init=False)
class BreakGroup:
    """So many `workers` of a shift that begins on `day`, from 0, take their breaks together.

    `after` gives each break's name and its minutes from the shift's start. It is kept as pairs, in
    the order of time.
    """

    day: int
    workers: int
    after: tuple[tuple[str, int], ...]

    def __init__(
        self, day: int, workers: int, after: Mapping[str, int] | Iterable[tuple[str, int]]
    ) -> None:
        times = {
            str(name): whole(minutes, f"the start of break {str(name)[:40]!r}", 0, DAY)
            for name, minutes in dict(after).items()
        }
        vars(self).update(
            day=whole(day, "a break's day", 0, MAX_DAYS),
            workers=whole(workers, "a break's workers", 1, MAX_STAFF),
            after=tuple(sorted(times.items(), key=lambda pair: pair[::-1])),
        )


class Window(NamedTuple):
    """A break of `length` slots starts from `earliest` to `latest` slots into a shift."""

    name: str
    earliest: int
    latest: int
    length: int


Order = tuple[Window, ...]
"""The breaks of a shift, one after another. Each start in a window leaves room for the others."""


def breaks_due(breaks: Iterable[Break], shift_minutes: int) -> dict[str, Break]:
    """Return the breaks of a shift of this length, by name."""
    due: dict[str, Break] = {}
    for rule in breaks:
        is_due = rule.shortest_shift <= shift_minutes <= rule.longest_shift
        if is_due and due.setdefault(rule.name, rule) != rule:
            raise InputError(
                f"the breaks {due[rule.name]} and {rule} are both due on shifts of "
                f"{format_length(shift_minutes)}, under one name. Rename one, or limit them to "
                "lengths that do not overlap."
            )
    return due


def break_orders(breaks: Iterable[Break], shift_minutes: int, slot_minutes: int) -> list[Order]:
    """Return the orders in which the breaks fit a shift, with work before and after each.

    There is one, unless the windows overlap widely. A shift without breaks has the empty order.
    """
    due = list(breaks_due(breaks, shift_minutes).values())
    shift = f"a shift of {format_length(shift_minutes)}"
    check_limit(len(due), MAX_SHIFT_BREAKS, f"breaks on {shift}", "Join some.")
    windows = sorted((_window(rule, slot_minutes) for rule in due), key=lambda w: w[1:])
    found = _orders(windows, 1, shift_minutes // slot_minutes)
    if not (orders := list(islice(found, MAX_BREAK_ORDERS + 1))):
        raise _does_not_fit(due, shift_minutes, slot_minutes)
    if len(orders) > MAX_BREAK_ORDERS:
        raise InputError(
            f"the breaks on {shift} can be taken in more orders than the limit of "
            f"{MAX_BREAK_ORDERS}. Narrow their windows, so that fewer overlap."
        )
    return orders


def _window(rule: Break, slot_minutes: int) -> Window:
    first, last = -(-rule.earliest // slot_minutes), rule.latest // slot_minutes
    if rule.minutes % slot_minutes or first > last:
        finer = gcd(slot_minutes, rule.minutes, rule.earliest * (first > last))
        raise InputError(
            f"the break {rule} does not fit the demand's {slot_minutes}-minute slots. "
            f"Split them with --slot-minutes {finer}, or change the break."
        )
    fix = "Narrow it, or use longer slots."
    check_limit(last - first + 1, MAX_BREAK_STARTS, f"starts in the window of break {rule}", fix)
    return Window(rule.name, first, last, rule.minutes // slot_minutes)


def _orders(windows: Sequence[Window], first: int, length: int) -> Iterator[Order]:
    """Yield the orders that begin at slot `first` or later. `windows` are sorted."""
    if not windows:
        if first <= length:
            yield ()
        return
    for place, window in enumerate(windows):
        # Equally long breaks can trade places, so the one with the earlier window goes first.
        if any(w.length == window.length and w.latest <= window.latest for w in windows[:place]):
            continue
        if (earliest := max(window.earliest, first)) > window.latest:
            continue
        others = [*windows[:place], *windows[place + 1 :]]
        for rest in _orders(others, earliest + window.length + 1, length):
            latest = (rest[0].latest if rest else length) - window.length - 1
            yield window._replace(earliest=earliest, latest=min(window.latest, latest)), *rest


def _does_not_fit(due: Sequence[Break], shift_minutes: int, slot_minutes: int) -> InputError:
    shift = f"a shift of {format_length(shift_minutes)}"
    for rule in due:
        window = _window(rule, slot_minutes)
        shortest = (max(window.earliest, 1) + window.length + 1) * slot_minutes
        if window.latest and shift_minutes < shortest <= rule.longest_shift:
            lengths = format_lengths(shortest, rule.longest_shift)
            return InputError(
                f"the break {rule} does not fit {shift} with work after it. Its window counts from "
                "the shift's start. Begin it earlier, or limit the break to longer shifts, like "
                f"{rule.name}="
                f"{format_lengths(rule.earliest, rule.latest)}/{rule.minutes}m/{lengths}."
            )
    return InputError(
        f"{shift} has no room for {' and '.join(map(str, due))}, with a slot of work before and "
        "after each break. Move or widen a window, or split the slots with --slot-minutes."
    )
