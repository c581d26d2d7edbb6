"""The terms of a roster's cost, each computed from the rows alone."""

import numpy as np

from easylocal import CostComponent
from problems.roster.automaton import Ints
from problems.roster.state import Roster, count_present
from problems.roster.tables import Tables

__all__ = ["components_of"]


class _Term(CostComponent[Roster]):
    is_hard = False

    def __init__(self, tables: Tables) -> None:
        super().__init__(hard=self.is_hard)
        self.tables = tables

    def _number(self, cost: float) -> float:
        return int(cost) if self.tables.is_whole else float(cost)


class Sequences(_Term):
    """The runs that are too short, the days by which runs are too long, and forbidden sequences."""

    is_hard = True

    def cost(self, state: Roster) -> int:
        tables = self.tables
        rows = range(tables.people)
        return sum(tables.broken_sequences(state.rows, row, 0, tables.days - 1) for row in rows)


class Availability(_Term):
    """The days on which someone has a shift that is ruled out for them."""

    is_hard = True

    def cost(self, state: Roster) -> int:
        return int((~_chosen(self.tables.allowed, state.rows)).sum())


class Limits(_Term):
    """How far totals lie outside their limits. Minutes count in the steps that shifts allow."""

    is_hard = True

    def cost(self, state: Roster) -> int:
        totals = self.tables.totals
        return sum(totals.broken(*one) for one in enumerate(totals.values(state.rows).tolist()))


class Shortage(_Term):
    """The cost of too few people on shifts."""

    def cost(self, state: Roster) -> float:
        return self._number((self.tables.under * np.maximum(-_spare(self.tables, state), 0)).sum())


class Excess(_Term):
    """The cost of too many people on shifts."""

    def cost(self, state: Roster) -> float:
        return self._number((self.tables.over * np.maximum(_spare(self.tables, state), 0)).sum())


class Requests(_Term):
    """The cost of the requests that are not granted."""

    def cost(self, state: Roster) -> float:
        return self._number(_chosen(self.tables.requests, state.rows).sum())


class Targets(_Term):
    """The cost of totals that lie outside their wanted range."""

    def cost(self, state: Roster) -> float:
        totals = self.tables.totals
        return sum(totals.cost(*one) for one in enumerate(totals.values(state.rows).tolist()))


def components_of(tables: Tables) -> list[CostComponent[Roster]]:
    """Return the components of an instance. `Targets` is among them only if it has any."""
    hard = [Sequences(tables), Availability(tables), Limits(tables)]
    soft = [Shortage(tables), Excess(tables), Requests(tables)]
    return [*hard, *soft, Targets(tables)] if tables.totals.have_costs else [*hard, *soft]


def _chosen(table: np.ndarray, rows: Ints) -> np.ndarray:
    return np.take_along_axis(table, rows[:, :, None], axis=2)


def _spare(tables: Tables, state: Roster) -> Ints:
    return count_present(state.rows, tables.shifts) - tables.needed
