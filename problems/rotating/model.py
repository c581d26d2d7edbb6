"""The state of the search, and its hard components."""

import numpy as np

from easylocal import CostComponent, StateManager
from problems.rotating.automaton import Automaton, Ints, Penalties
from problems.rotating.instance import Instance

__all__ = ["Rotation", "Scheduler"]


class Rotation:
    """All rows end to end. `shifts[day]` is a position in `Instance.names`.

    `nodes[day]` is the automaton's node before that day, and `conflicts[:conflict_count]` are
    the days that it charges, in any order.
    """

    def __init__(self, shifts: Ints, automaton: Automaton) -> None:
        self.shifts = shifts
        self.nodes = np.zeros_like(shifts)
        self.conflicts = np.zeros_like(shifts)
        self.conflict_count = 0
        self._places = np.full_like(shifts, -1)  # of each day in `conflicts`
        self.nodes[0] = automaton.first_node(shifts)
        self.reread(automaton, 0, len(shifts))

    def reread(self, automaton: Automaton, day: int, changed: int) -> None:
        """Catch up with a change to so many days from `day` on."""
        node = self.nodes[day]
        while changed > 0 or node != self.nodes[day]:
            self.nodes[day] = node
            self._mark(day, automaton.penalty[node, self.shifts[day]] > 0)
            node = automaton.following[node, self.shifts[day]]
            day = self.after(day)
            changed -= 1

    def after(self, day: int) -> int:
        return day + 1 if day + 1 < len(self.shifts) else 0

    def _mark(self, day: int, is_conflict: bool) -> None:
        place = self._places[day]
        if is_conflict and place < 0:
            self.conflicts[self.conflict_count] = day
            self._places[day] = self.conflict_count
            self.conflict_count += 1
        elif not is_conflict and place >= 0:
            self.conflict_count -= 1
            last = self.conflicts[self.conflict_count]
            self.conflicts[place] = last
            self._places[last] = place
            self._places[day] = -1


class _Rule(CostComponent[Rotation]):
    def __init__(self, automaton: Automaton, rule: str) -> None:
        super().__init__(hard=True)
        self.automaton = automaton
        self.penalty = automaton.penalties[Penalties._fields.index(rule)]

    def cost(self, state: Rotation) -> int:
        return self.automaton.charge(state.shifts, self.penalty)


class ShiftBlocks(_Rule):
    """The days by which blocks of one shift are too short or too long.

    A shift that may last as long as any work is charged for its excess by WorkBlocks alone.
    """


class WorkBlocks(_Rule):
    """The days by which blocks of work are too short or too long."""


class OffBlocks(_Rule):
    """The same for blocks of days off."""


class ForbiddenSequences(_Rule):
    """How often a forbidden sequence occurs."""


class Scheduler(StateManager[Rotation]):
    """Every state meets the requirements, and no move breaks them, so they need no component."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.automaton = Automaton(instance)
        super().__init__(
            [
                ShiftBlocks(self.automaton, "shift_blocks"),
                WorkBlocks(self.automaton, "work_blocks"),
                OffBlocks(self.automaton, "off_blocks"),
                ForbiddenSequences(self.automaton, "sequences"),
            ]
        )

    def random_state(self, rng: np.random.Generator) -> Rotation:
        columns = []
        for required in zip(*(shift.required for shift in self.instance.shifts), strict=True):
            counts = [self.instance.employees - sum(required), *required]
            columns.append(rng.permutation(np.repeat(np.arange(len(counts)), counts)))
        return Rotation(np.column_stack(columns).ravel(), self.automaton)

    def lower_bound(self) -> int:
        """All feasible schedules are equally good, so the first one ends the search."""
        return 0

    def rows(self, state: Rotation) -> list[list[str]]:
        """Return the schedule as a row of shift names per employee."""
        names = self.instance.names
        return [[names[s] for s in row] for row in state.shifts.reshape(-1, self.instance.days)]
