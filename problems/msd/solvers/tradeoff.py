"""The best plan for each number of shifts: what does one more shift buy?"""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any

from easylocal.errors import InputError
from problems.msd.model.checks import number, whole
from problems.msd.model.instance import Instance
from problems.msd.model.outcome import Outcome, SearchSummary, TradeOff
from problems.msd.model.plan import Plan
from problems.msd.solvers import solve

__all__ = ["tradeoff"]

# How many shifts the curve goes on past the cheapest plan: unasked, and at most.
_BEYOND, _FAR_BEYOND = 3, 50
_FIRST_SHARE = 5  # the first search, which finds that plan, gets one part in so many of the budget
# Without a budget, the sweep takes this many times as long as the first search, within bounds.
_SWEEP_FACTOR, _LEAST_SECONDS, _MOST_SECONDS = 6, 2.0, 15.0
# A long curve is flat towards its end. So only its first numbers are all searched, and after them
# the round ones, which lie 20% to 33% apart.
_LONG_CURVE, _ALL_SEARCHED = 30, 20
_ROUND_NUMBERS = {
    n * 10**power for n in (15, 20, 25, 30, 40, 50, 60, 80, 100, 125) for power in range(3)
}


def tradeoff(
    instance: Instance,
    solver: str | PathLike[str] = "default",
    *,
    min_shifts: int = 1,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    start: Plan | None = None,
    include: Iterable[int] = (),
    on_step: Callable[[int, int], None] | None = None,
    on_error: Callable[[Exception], None] | None = None,
    **options: Any,
) -> TradeOff:
    """Find the plan of least shortage and excess for each number of shifts.

    The curve runs from `min_shifts` to the instance's `rules.max_shifts`, at most fifty past
    the cheapest plan, or else to three past it. It ends early at a perfect fit, and never rises.
    On a curve of more than thirty numbers, a search is made for the first twenty, for round ones
    after them, and for those in `include`. Each other number gets the best plan within it.

    `time_limit` and `max_evaluations` are for the whole curve. Other `options`, such as `seed`
    and `workers`, go to every `solve`, but `observers` watch only the first, which looks for the
    cheapest plan. Each later one is followed by `on_step(done, total)`. Ctrl-C returns the plans
    found so far, marked as `interrupted`. So does an error in a later search, which is passed to
    `on_error(error)`, or else issued as a warning.
    """
    fewest = max(whole(min_shifts, "min_shifts", 1, 10**9), len(instance.rules.required))
    if fewest > (most := min(instance.rules.max_shifts or 10**9, len(instance.candidates))):
        raise InputError(
            f"the curve is to begin at {fewest} shifts, but at most {most} can be used. "
            "Lower --min-shifts."
        )
    wanted = {whole(shifts, "a number of shifts to include", 1, 10**9) for shifts in include}
    sweep = _Sweep(instance, solver, options, _Budget(time_limit, max_evaluations))
    first = sweep.search(instance, start, _FIRST_SHARE)
    sweep.options["observers"] = ()
    if time_limit is None and max_evaluations is None:
        seconds = _SWEEP_FACTOR * (first.search.seconds if first.search else 0)
        sweep.budget.seconds = min(max(seconds, _LEAST_SECONDS), _MOST_SECONDS)
    middle = min(max(first.score.shifts, fewest), most)
    most = min(middle + (_FAR_BEYOND if instance.rules.max_shifts else _BEYOND), most)
    route = _route(fewest, middle, most, wanted)
    try:
        sweep.follow(route, first.plan, on_step or (lambda done, total: None))
    except KeyboardInterrupt:  # between two searches; within one, it is a stop reason
        sweep.interrupted = True
    if sweep.error is not None:
        (on_error or _warn)(sweep.error)
    return TradeOff(sweep.curve(fewest, most), sweep.interrupted)


def _route(fewest: int, middle: int, most: int, wanted: set[int]) -> list[int]:
    """Return the numbers of shifts to search, in order: down from `middle`, up, and down to it.

    Each search starts from its neighbour's plan, so most numbers are reached from both sides.
    """
    counts = list(range(fewest, most + 1))
    if len(counts) > _LONG_CURVE:
        kept = {*counts[:_ALL_SEARCHED], *_ROUND_NUMBERS, *wanted, middle, most}
        counts = [count for count in counts if count in kept]
    turn = counts.index(middle)
    return [*counts[turn:0:-1], *counts, *counts[-2:turn:-1]]


def _warn(error: Exception) -> None:
    message = f"a search failed, so the trade-off holds only the plans found before it: {error!r}"
    warnings.warn(message, RuntimeWarning, stacklevel=3)


@dataclass
class _Budget:
    """What is left for the searches to come. As in `solve`, loading code is not charged."""

    seconds: float | None
    evaluations: int | None

    def __post_init__(self) -> None:
        if self.seconds is not None:
            number(self.seconds, "the time limit", 10**12)
        if self.evaluations is not None:
            whole(self.evaluations, "max_evaluations", 0, 2**62)

    def share(self, searches: int) -> dict[str, Any]:
        return {
            "time_limit": None if self.seconds is None else self.seconds / searches,
            "max_evaluations": None if self.evaluations is None else self.evaluations // searches,
        }

    def spend(self, search: SearchSummary) -> None:
        if self.seconds is not None:
            self.seconds = max(self.seconds - search.seconds, 0)
        if self.evaluations is not None:
            self.evaluations = max(self.evaluations - search.evaluations, 0)


@dataclass
class _Sweep:
    """Runs the searches and keeps every plan. A plan serves its own count and all above it."""

    instance: Instance
    solver: str | PathLike[str]
    options: dict[str, Any]
    budget: _Budget
    found: list[Outcome] = field(default_factory=list)
    interrupted: bool = False
    error: Exception | None = None

    def search(self, variant: Instance, start: Plan | None, searches_left: int) -> Outcome:
        limits = self.budget.share(searches_left)
        outcome = solve(variant, self.solver, start=start, **limits, **self.options)
        assert outcome.search is not None
        self.budget.spend(outcome.search)
        self.interrupted = outcome.search.interrupted
        self.found.append(replace(outcome, instance=self.instance))
        return outcome

    def follow(self, route: list[int], start: Plan, on_step: Callable[[int, int], None]) -> None:
        # With the count capped, shifts are free: a shift that saves less than it weighs must show.
        weights = replace(self.instance.weights, shift=0)
        for done, limit in enumerate(route):
            if self.interrupted:
                return
            if not _is_perfect(self.best(limit)):
                rules = replace(self.instance.rules, max_shifts=limit)
                variant = replace(self.instance, weights=weights, rules=rules)
                try:
                    start = self.search(variant, start, len(route) - done).plan
                except Exception as error:  # such as a lack of memory, or a lost worker
                    self.interrupted, self.error = True, error
                    return
            start = best.plan if (best := self.best(limit)) else start
            on_step(done + 1, len(route))

    def best(self, limit: int) -> Outcome | None:
        within = (outcome for outcome in self.found if outcome.score.shifts <= limit)
        return min(within, key=_rank, default=None)

    def curve(self, fewest: int, most: int) -> dict[int, Outcome]:
        outcomes = {}
        for limit in range(fewest, most + 1):
            if best := self.best(limit):
                outcomes[limit] = best
            if _is_perfect(best):
                break
        return outcomes or {self.found[0].score.shifts: self.found[0]}


def _rank(outcome: Outcome) -> tuple[bool, float, int]:
    return bool(outcome.broken_rules), outcome.misfit, outcome.score.shifts


def _is_perfect(outcome: Outcome | None) -> bool:
    return outcome is not None and not outcome.misfit and not outcome.broken_rules
