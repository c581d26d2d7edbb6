"""Finding those of a person's own rules that cannot hold together."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from easylocal import Deadline, compiled
from problems.roster.construction import RowBuilder
from problems.roster.instance import Instance, Person, Total
from problems.roster.replanner import Replanner
from problems.roster.state import Roster
from problems.roster.tables import Tables
from problems.roster.window import Stretches

__all__ = ["clashing_rules"]

_ROUNDS, _FEW_LABELS, _MOST_LABELS = 100, 200, 50_000
_LISTED = 12

_Relax = Callable[[Instance], Instance]


def clashing_rules(instance: Instance, person: Person, deadline: Deadline) -> list[str]:
    """Return rules of `person` that are proved to clash, or none if there is no proof.

    A rule is left out if the others are proved to clash without it.
    """
    alone = replace(instance, people=[person], cover=(), cyclic=False)
    totals = [
        replace(total, wanted=None)
        for total in person.totals
        if total.least or total.most is not None
    ]
    if alone.weekends() != instance.weekends():  # cutting the cycle open made two weekends of one
        totals = [total for total in totals if total.measure != "weekends"]
        alone = _with(max_weekends=None)(alone)
    alone = _with(totals=totals)(alone)
    is_proved = False
    # Totals make a proof long, so first try to do without whole kinds of them.
    for relax in [_with(max_shifts={}), _with(totals=()), *_rules(alone).values()]:
        relaxed = relax(alone)
        if relaxed != alone and not deadline.passed() and _has_no_row(relaxed, deadline):
            alone, is_proved = relaxed, True
    return list(_rules(alone)) if is_proved or _has_no_row(alone, deadline) else []


def _has_no_row(alone: Instance, deadline: Deadline) -> bool:
    tables, rng = Tables(alone), np.random.default_rng(0)
    builder = RowBuilder(tables)
    if builder.repair(0, rng, deadline) is None or deadline.passed():
        return False
    return _stays_broken(builder.state, Replanner(tables, _MOST_LABELS), rng)


@compiled
def _stays_broken(state: Roster, replanner: Replanner, rng: np.random.Generator) -> bool:
    """Say whether the first row is proved to break more rules than any move could mend."""
    window, tables = replanner.window, replanner.window.tables
    to_mend = tables.rule_weight * (tables.broken_rules(state.rows, state.totals, 0) - 1e-3)
    window.open(state.rows, 0, Stretches(0, tables.days))
    window.fill_with_noise(0.0, rng)
    # Many rounds give a tight bound. Many labels settle what no bound does, such as odd minutes.
    for rounds, labels in ((_ROUNDS, _FEW_LABELS), (1, _MOST_LABELS)):
        replanner.best(state, np.zeros(len(state.totals)), rounds, labels)
        if replanner.most_gain < to_mend:
            return True
    return False


def _rules(alone: Instance) -> dict[str, _Relax]:
    """Return each rule that is in force, in words, with the function that drops it."""
    (person,) = alone.people
    wishes = [request for request in person.requests if request.weight < math.inf]
    ruled = sorted({request.day for request in person.requests if request.weight == math.inf})
    rules: dict[str, _Relax] = {
        **{f"at most {n} of shift {s}": _without_cap(s) for s, n in person.max_shifts.items()},
        **{f"the limits of {total.name!r}": _without_total(total) for total in person.totals},
        "the forbidden sequences of shifts": lambda alone: replace(alone, forbidden=()),
        f"the days off ({_listed(list(person.days_off))})": _with(days_off=()),
        f"the requests that must be granted (days {_listed(ruled)})": _with(requests=wishes),
        f"at least {person.min_days_off} days off in a row": _with(min_days_off=1),
        f"at least {person.min_run} days of work in a row": _with(min_run=1),
        f"at most {person.max_run} day(s) of work in a row": _with(max_run=None),
        f"at most {person.max_weekends} weekend(s)": _with(max_weekends=None),
        f"at most {person.max_minutes} minutes": _with(max_minutes=None),
        f"at least {person.min_minutes} minutes": _with(min_minutes=0),
    }
    return {words: relax for words, relax in rules.items() if relax(alone) != alone}


def _with(**fields: Any) -> _Relax:
    return lambda alone: replace(alone, people=[replace(alone.people[0], **fields)])


def _without_cap(shift: str) -> _Relax:
    def relax(alone: Instance) -> Instance:
        caps = {s: most for s, most in alone.people[0].max_shifts.items() if s != shift}
        return _with(max_shifts=caps)(alone)

    return relax


def _without_total(total: Total) -> _Relax:
    return lambda alone: _with(totals=[t for t in alone.people[0].totals if t != total])(alone)


def _listed(days: list[int]) -> str:
    more = f" and {len(days) - _LISTED} more" if len(days) > _LISTED else ""
    return ", ".join(map(str, days[:_LISTED])) + more
