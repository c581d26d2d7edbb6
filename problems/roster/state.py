"""The state of the search, and the one change that all moves are made of."""

import numpy as np

from easylocal import Cost, stored
from problems.roster.automaton import Ints
from problems.roster.tables import Tables

__all__ = ["Roster", "RowEdit"]


class Roster:
    """`rows[person, day]` is a position in `Instance.names`, so 0 is a day off.

    `present[day, shift]` and `totals` follow from the rows.
    """

    def __init__(self, rows: Ints, tables: Tables) -> None:
        self.rows = rows
        self.present = count_present(rows, tables.shifts)
        self.totals = tables.totals.values(rows)


def count_present(rows: Ints, shifts: int) -> Ints:
    """Return the number of people on each day and shift."""
    days = rows.shape[1]
    cells = (rows + shifts * np.arange(days)).ravel()
    return np.bincount(cells, minlength=days * shifts).reshape(days, shifts)


@stored("roster.RowEdit")
class RowEdit:
    """New shifts on some days of one person's row, which can be priced and made."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._person = self._size = 0
        self._days = np.zeros(tables.days, np.int64)
        self._shifts = np.zeros(tables.days, np.int64)
        self._gains = np.zeros(tables.totals.most_of_one, np.int64)

    def start(self, person: int) -> None:
        """Begin an edit of a person's row that changes nothing yet."""
        self._person, self._size = person, 0

    def add(self, day: int, shift: int) -> None:
        """Give a shift to a day that is later than those added before."""
        self._days[self._size], self._shifts[self._size] = day, shift
        self._size += 1

    def load(self, person: int, changes: tuple[tuple[int, int], ...]) -> None:
        """Begin an edit with these pairs of day and shift."""
        self.start(person)
        for day, shift in changes:
            self.add(day, shift)

    def cover_change(self, state: Roster) -> float:
        """Return the change in the cost of cover."""
        tables, change = self._tables, 0.0
        for i in range(self._size):
            day, new = int(self._days[i]), int(self._shifts[i])
            old = int(state.rows[self._person, day])
            if new != old:
                change += tables.one_more(day, new, int(state.present[day, new]))
                change -= tables.one_more(day, old, int(state.present[day, old]) - 1)
        return change

    def own_change(self, state: Roster) -> Cost:
        """Return the change in all that concerns the person alone."""
        tables, person, rows = self._tables, self._person, state.rows
        if self._size == 0:
            return Cost(0.0, 0.0)
        broken, soft = 0, 0.0
        for i in range(self._size):
            day, new = self._days[i], self._shifts[i]
            old = rows[person, day]
            soft += float(tables.requests[person, day, new] - tables.requests[person, day, old])
            broken += int(tables.allowed[person, day, old]) - int(tables.allowed[person, day, new])
        first, last = int(self._days[0]), int(self._days[self._size - 1])
        broken -= tables.broken_sequences(rows, person, first, last)
        self._exchange(rows)
        broken += tables.broken_sequences(rows, person, first, last)
        totals = tables.totals
        self._find_gains(rows)
        for place, total in enumerate(range(totals.first[person], totals.first[person + 1])):
            if self._gains[place] != 0:
                before = int(state.totals[total])
                after = before + int(self._gains[place])
                broken += totals.broken(total, after) - totals.broken(total, before)
                soft += totals.cost(total, after) - totals.cost(total, before)
        return Cost(float(broken), soft)

    def apply(self, state: Roster) -> None:
        """Make the edit."""
        person, totals = self._person, self._tables.totals
        self._exchange(state.rows)
        self._find_gains(state.rows)
        for place, total in enumerate(range(totals.first[person], totals.first[person + 1])):
            state.totals[total] += self._gains[place]
        for i in range(self._size):
            day = self._days[i]
            state.present[day, state.rows[person, day]] -= 1
            state.present[day, self._shifts[i]] += 1
            state.rows[person, day] = self._shifts[i]

    def _exchange(self, rows: Ints) -> None:
        for i in range(self._size):
            day = self._days[i]
            rows[self._person, day], self._shifts[i] = self._shifts[i], rows[self._person, day]

    def _find_gains(self, rows: Ints) -> None:
        """Take back `_exchange` day by day, and note what the edit adds to each total."""
        person, totals = self._person, self._tables.totals
        own = range(totals.first[person], totals.first[person + 1])
        for place in range(len(own)):
            self._gains[place] = 0
        for i in range(self._size):
            day, old = int(self._days[i]), self._shifts[i]
            new = rows[person, day]
            rows[person, day], self._shifts[i] = old, new
            partner = totals.partner[day]
            is_weekend = partner >= 0 and (partner == day or rows[person, partner] == 0)
            for place, total in enumerate(own):
                if is_weekend if totals.of_weekends[total] else totals.counts_on(total, day):
                    self._gains[place] += totals.amount[total, new] - totals.amount[total, old]
