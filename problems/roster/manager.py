"""The state manager of rostering."""

import dataclasses
from typing import Any

import numpy as np

from easylocal import InputError, StateManager, current_deadline
from problems.roster.checker import Rows, check_shape
from problems.roster.clashes import clashing_rules
from problems.roster.components import components_of
from problems.roster.construction import RowBuilder
from problems.roster.instance import OFF, Instance
from problems.roster.state import Roster
from problems.roster.tables import Tables

__all__ = ["Rosterer"]

_MOST_NAMED = 5  # people whose rules clash


class Rosterer(StateManager[Roster]):
    """Builds and scores the rosters of an `instance`."""

    def __init__(self, instance: Instance) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"Rosterer is given {instance!r}. Pass an Instance, or read(path).")
        self.instance, self.tables = instance, Tables(instance)
        super().__init__(components_of(self.tables))

    def greedy_state(self, rng: np.random.Generator) -> Roster:
        """Give everyone a row within their own rules. Refuse those who are proved to have none."""
        builder, deadline = RowBuilder(self.tables), current_deadline()
        clashes: list[str] = []
        number = builder.repair(0, rng, deadline)
        while number is not None and not deadline.passed() and len(clashes) < _MOST_NAMED:
            person = self.instance.people[number]
            if rules := clashing_rules(self.instance, person, deadline.share(0.5)):
                clashes.append(f"The rules of {person.name} cannot all hold: {'; '.join(rules)}.")
            number = builder.repair(number + 1, rng, deadline)
        if clashes:
            more = "" if number is None else " Those of others may clash too."
            raise InputError("\n".join(clashes) + f" Relax one of them.{more}")
        return builder.state

    def random_state(self, rng: np.random.Generator) -> Roster:
        """Give everyone a random allowed shift on about half the days."""
        tables = self.tables
        rows = rng.integers(1, tables.shifts, size=(tables.people, tables.days))
        is_allowed = np.take_along_axis(tables.allowed, rows[:, :, None], axis=2)[:, :, 0]
        return Roster(rows * (is_allowed & (rng.random(rows.shape) < 0.5)), tables)

    def lower_bound(self) -> int:
        return 0

    def state(self, rows: Rows) -> Roster:
        """Return the state of a roster, which has for each name a shift or None by day."""
        check_shape(self.instance, rows)
        number = {name: position for position, name in enumerate(self.instance.names)}
        cells = [[number[s or OFF] for s in rows[person.name]] for person in self.instance.people]
        return Roster(np.array(cells, np.int64), self.tables)

    def rows(self, state: Roster) -> dict[str, list[str | None]]:
        """Return the roster of a state: for each name, a shift or None by day."""
        names = [None, *self.instance.names[1:]]
        return {
            person.name: [names[shift] for shift in row]
            for person, row in zip(self.instance.people, state.rows.tolist(), strict=True)
        }

    def save_state(self, state: Roster) -> Any:
        return state.rows

    def load_state(self, data: Any) -> Roster:
        return Roster(np.array(data, np.int64), self.tables)

    def fingerprint(self) -> object:
        return _given(self.instance), [component.weight for component in self.components]


def _given(value: Any) -> Any:
    """Return plain data without the fields at their default, so that fields can be added."""
    if dataclasses.is_dataclass(value):
        pairs = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
        return {field.name: _given(one) for field, one in pairs if one not in (field.default, {})}
    return [_given(item) for item in value] if isinstance(value, tuple) else value
