"""The rules on runs and successions, as an automaton that reads a row day by day."""

from collections import defaultdict
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from easylocal import InputError
from problems.roster.instance import Instance, Person

__all__ = ["Automaton", "Floats", "Ints", "build_automata"]

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

_MOST_EDGES = 2_000_000  # of all automata together


class _Runs(NamedTuple):
    shortest: int
    longest: int | None
    shortest_rest: int


class _Node(NamedTuple):
    """What must be remembered of the days so far."""

    works: bool
    run: int  # the days in a row of work or of rest, counted as far as a rule cares
    lacking: int  # the days by which that run is still too short
    banned: tuple[frozenset[int], ...]  # the shifts that may not follow after 0, 1, ... days off


_START = _Node(works=False, run=0, lacking=0, banned=())


class Automaton:
    """Reading `shift` in `node` leads to `following[node, shift]`, and breaks `broken[...]` rules.

    A row is read from node 0. Its last `memory` days decide the node, whatever came before them.
    Shifts of one `group` have the same columns. The edges that break no rule, for group `g`, lead
    from `source[e]` to `target[e]` for `e` from `first_edge[g]` up to `first_edge[g + 1]`.
    """

    def __init__(self, runs: _Runs, bans: list[tuple[frozenset[int], ...]], room: int) -> None:
        nodes, numbers, edges = [_START], {_START: 0}, []
        for node in nodes:
            for shift, banned in enumerate(bans):
                after, broken = _read(runs, node, shift, banned)
                if numbers.setdefault(after, len(nodes)) == len(nodes):
                    nodes.append(after)
                edges.append((numbers[after], broken))
            if len(edges) > room:
                raise InputError(
                    f"the rules on runs and successions make over {_MOST_EDGES:,} cases. "
                    "Use fewer shifts, or shorter and fewer different limits on runs."
                )
        table = np.array(edges).reshape(len(nodes), len(bans), 2)
        self.following: Ints = table[:, :, 0].copy()
        self.broken: Ints = table[:, :, 1].copy()
        self.rests: Ints = np.array([int(not node.works) for node in nodes])
        self.memory = 1 + max(*(limit or 0 for limit in runs), *map(len, bans))
        columns = table.transpose(1, 0, 2).reshape(len(bans), -1)
        _, examples, group = np.unique(columns, axis=0, return_index=True, return_inverse=True)
        self.group: Ints = group.reshape(-1).astype(np.int64)
        groups, source = np.nonzero(self.broken[:, examples].T == 0)
        self.source: Ints = source.copy()
        self.target: Ints = self.following[source, examples[groups]]
        self.first_edge: Ints = np.searchsorted(groups, np.arange(len(examples) + 1))
        for array in vars(self).values():
            if isinstance(array, np.ndarray):
                array.flags.writeable = False

    def node_before(self, rows: Ints, person: int, day: int, is_cyclic: bool) -> int:
        """Return the node in which a day of a person's row is read."""
        days, node = rows.shape[1], 0
        for earlier in range(day - self.memory if is_cyclic else max(day - self.memory, 0), day):
            node = int(
                self.following[node, rows[person, earlier if earlier >= 0 else earlier % days]]
            )
        return node

    def count(self, rows: Ints, person: int, first: int, last: int, is_cyclic: bool) -> int:
        """Return the broken rules of a row, at least all that depend on days `first` to `last`."""
        days = rows.shape[1]
        node, broken = self.node_before(rows, person, first, is_cyclic), 0
        for later in range(first, min(last + self.memory + 1, first + days if is_cyclic else days)):
            shift = rows[person, later if later < days else later - days]
            broken += int(self.broken[node, shift])
            node = int(self.following[node, shift])
        return broken


def build_automata(instance: Instance) -> list[Automaton]:
    """Return each person's automaton. People with the same limits on runs share one."""
    bans, room = _bans(instance), _MOST_EDGES
    known: dict[_Runs, Automaton] = {}
    everyone = [_runs(instance, person) for person in instance.people]
    for runs in dict.fromkeys(everyone):
        known[runs] = Automaton(runs, bans, room)
        room -= known[runs].following.size
    return [known[runs] for runs in everyone]


def _runs(instance: Instance, person: Person) -> _Runs:
    """Return a person's limits, cut to the horizon where that changes nothing."""
    days, longest = instance.days, person.max_run
    if longest is not None and longest >= days:
        longest = days if instance.cyclic else None  # in a cycle, work on every day never ends
    return _Runs(min(person.min_run, days), longest, min(person.min_days_off, days))


def _bans(instance: Instance) -> list[tuple[frozenset[int], ...]]:
    """Return for each shift those that may not follow it after 0, 1, ... days off."""
    number = {name: position for position, name in enumerate(instance.names)}
    banned: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    for first, *between, second in instance.forbidden:
        if len(between) < instance.days:
            banned[number[first]][len(between)].add(number[second])
    return [
        tuple(frozenset(banned[shift][gap]) for gap in range(max(banned[shift], default=-1) + 1))
        for shift in range(len(number))
    ]


def _read(
    runs: _Runs, node: _Node, shift: int, banned: tuple[frozenset[int], ...]
) -> tuple[_Node, int]:
    """Return the node after one more day, and the number of rules that this day breaks."""
    works = shift > 0
    broken = int(bool(node.banned) and shift in node.banned[0])
    if node == _START:
        run, lacking = 1, 0
    elif works == node.works:
        run, lacking = node.run + 1, max(node.lacking - 1, 0)
    else:
        broken += node.lacking > 0
        run, lacking = 1, max((runs.shortest if works else runs.shortest_rest) - 1, 0)
    if works and runs.longest is not None:
        broken += run > runs.longest
        run = min(run, max(runs.longest, 1))
    else:
        run = 1
    return _Node(works, run, lacking, banned if works else node.banned[1:]), broken
