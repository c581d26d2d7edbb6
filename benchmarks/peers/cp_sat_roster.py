"""OR-Tools CP-SAT on Curtois and Qu's integer model of rostering, from a legal roster.

    python -m benchmarks.peers.cp_sat_roster FILE SECONDS TARGET

It prints the rows and its seconds as JSON. Neither the start nor building the model is timed.
"""

import json
import sys
from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from problems.roster import Instance, Person, Rosterer, read

__all__ = ["solve"]

# On two cores, these did better than the default portfolio of two or of eight threads.
_IF_SMALL = 'num_workers: 3 num_full_subsolvers: 1 subsolvers: "max_lp"'
_IF_LARGE = "num_workers: 2 use_lns_only: true"
_SMALL = 10_000  # people times days times shifts

_Choices = list[dict[str, Any]]  # by day, a variable for each shift that is allowed


def solve(instance: Instance, seconds: float, target: float) -> dict[str, Any]:
    """Return the best rows after so many seconds, or as soon as they cost at most `target`."""
    manager = Rosterer(instance)
    start = manager.rows(manager.greedy_state(np.random.default_rng(0)))
    model, terms = cp_model.CpModel(), []
    choices = {p.name: _add_person(model, instance, p, start[p.name]) for p in instance.people}
    for person in instance.people:
        for day, shift, weight, wanted in person.requests:
            works = choices[person.name][day].get(shift, 0)
            terms.append(weight * (1 - works if wanted else works))
    for day, shift, needed, under, over in instance.cover:
        able = [own[day][shift] for own in choices.values() if shift in own[day]]
        short, spare = model.new_int_var(0, needed, ""), model.new_int_var(0, len(able), "")
        model.add(cp_model.LinearExpr.sum(able) + short - spare == needed)
        present = sum(row[day] == shift for row in start.values())
        model.add_hint(short, max(needed - present, 0))
        model.add_hint(spare, max(present - needed, 0))
        terms.append(under * short + over * spare)
    model.minimize(cp_model.LinearExpr.sum(terms))

    class Stopper(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            if self.objective_value <= target:
                self.stop_search()

    solver = cp_model.CpSolver()
    size = len(instance.people) * instance.days * len(instance.shifts)
    solver.parameters.merge_text_format(_IF_SMALL if size < _SMALL else _IF_LARGE)
    solver.parameters.max_time_in_seconds = seconds
    if solver.solve(model, Stopper()) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {"rows": start, "seconds": solver.wall_time}
    rows = {
        name: [next((s for s, works in day.items() if solver.value(works)), None) for day in own]
        for name, own in choices.items()
    }
    return {"rows": rows, "seconds": solver.wall_time}


def _add_person(model: Any, instance: Instance, person: Person, row: list[str | None]) -> _Choices:
    def variable(hint: bool) -> Any:
        model.add_hint(made := model.new_bool_var(""), hint)
        return made

    shifts = [shift for shift in instance.shifts if person.max_shifts.get(shift.name) != 0]
    choices = [
        {} if day in person.days_off else {s.name: variable(s.name == own) for s in shifts}
        for day, own in enumerate(row)
    ]
    works = [variable(own is not None) for own in row]
    for own, is_working in zip(choices, works, strict=True):
        model.add_exactly_one([*own.values(), ~is_working])
    minutes = [s.minutes * own[s.name] for own in choices if own for s in shifts]
    model.add_linear_constraint(
        cp_model.LinearExpr.sum(minutes), person.min_minutes, person.max_minutes
    )
    for shift, most in person.max_shifts.items():
        if 0 < most < instance.days:
            model.add(cp_model.LinearExpr.sum([own[shift] for own in choices if own]) <= most)
    weekends = [variable(any(row[day] for day in days)) for days in instance.weekends()]
    for weekend, days in zip(weekends, instance.weekends(), strict=True):
        for day in days:
            model.add_implication(works[day], weekend)
    model.add(cp_model.LinearExpr.sum(weekends) <= person.max_weekends)
    _add_successions(model, instance, choices)
    _add_runs(model, person, works)
    return choices


def _add_successions(model: Any, instance: Instance, choices: _Choices) -> None:
    """A clique for each set of banned shifts is far tighter than a clause for each pair."""
    banned: dict[str, set[str]] = defaultdict(set)
    for first, second in instance.forbidden:
        banned[first].add(second)
    for following in dict.fromkeys(tuple(sorted(names)) for names in banned.values()):
        firsts = [name for name, own in banned.items() if own.issuperset(following)]
        for today, tomorrow in pairwise(choices):
            pair = (
                [today[s] for s in firsts if s in today],
                [tomorrow[s] for s in following if s in tomorrow],
            )
            if all(pair):
                model.add_at_most_one(pair[0] + pair[1])


def _add_runs(model: Any, person: Person, works: list[Any]) -> None:
    longest = len(works) if person.max_run is None else person.max_run
    for first in range(len(works) - longest):
        model.add_bool_or([~one for one in works[first : first + longest + 1]])
    for days, shortest in [(works, person.min_run), ([~one for one in works], person.min_days_off)]:
        for first in range(1, len(days)):
            for later in days[first + 1 : first + shortest]:
                model.add_bool_or([days[first - 1], ~days[first], later])


if __name__ == "__main__":
    print(json.dumps(solve(read(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3]))))
