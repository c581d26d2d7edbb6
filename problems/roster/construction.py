"""First rows that keep each person's own rules, with no regard to cover or requests."""

import numpy as np

from easylocal import Deadline, compiled
from problems.roster.replanner import Replanner
from problems.roster.state import Roster, RowEdit
from problems.roster.tables import Tables
from problems.roster.window import draw_stretches

__all__ = ["RowBuilder"]

_STRETCH, _LABELS = 21, 500
_TRIES, _TRIES_PER_DAY = 40, 2


class RowBuilder:
    """Holds a `state` in which nobody works at first, and repairs its rows."""

    def __init__(self, tables: Tables) -> None:
        self.state = Roster(np.zeros((tables.people, tables.days), np.int64), tables)
        self._replanner, self._edit = Replanner(tables, _LABELS), RowEdit(tables)

    def repair(self, first: int, rng: np.random.Generator, deadline: Deadline) -> int | None:
        """Repair the rows from person `first` on, up to one that stays illegal. Return that one."""
        person = _repair(self.state, self._replanner, self._edit, first, rng, deadline)
        return person if person < len(self.state.rows) else None


@compiled
def _repair(
    state: Roster,
    replanner: Replanner,
    edit: RowEdit,
    first: int,
    rng: np.random.Generator,
    deadline: Deadline,
) -> int:
    window, tables, prices = replanner.window, replanner.window.tables, np.zeros(len(state.totals))
    for person in range(first, tables.people):
        tries = _TRIES + _TRIES_PER_DAY * tables.days
        while tables.broken_rules(state.rows, state.totals, person) > 0:
            if tries == 0 or deadline.passed():
                return person
            tries -= 1
            window.open(state.rows, person, draw_stretches(tables, _STRETCH, rng))
            window.vary_entry(rng)
            window.fill_with_noise(1.0, rng)
            edit.load(person, replanner.best(state, prices, 1, _LABELS).changes)
            edit.apply(state)
    return tables.people
