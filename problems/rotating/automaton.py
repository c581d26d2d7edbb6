"""All rules as one automaton, which reads a schedule day by day and charges for what breaks them.

A node is what must be remembered of the days so far. Reading a day is then one table look-up,
however many rules there are, and a change to the schedule is soon forgotten.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from easylocal import InputError
from problems.rotating.instance import Instance

__all__ = ["Automaton", "Ints", "Penalties"]

Ints: TypeAlias = NDArray[np.int64]

_MOST_NODES = 200_000


class Penalties(NamedTuple):
    """The days by which blocks are too short or too long, and the forbidden sequences."""

    shift_blocks: int
    work_blocks: int
    off_blocks: int
    sequences: int


class _Node(NamedTuple):
    shift: int  # of the last day; 0 is a day off
    run: int  # the days in a row of that shift, counted as far as a rule cares
    worked: int  # the same for work of any shift
    prefix: tuple[int, ...]  # the last days, as far as they may begin a forbidden sequence


class _Rules:
    def __init__(self, instance: Instance) -> None:
        self._cycle = instance.employees * instance.days
        self._work = instance.work_block
        self._blocks = [instance.off_block, *(shift.block for shift in instance.shifts)]
        self._forbidden = {tuple(map(instance.names.index, s)) for s in instance.forbidden}
        self._prefixes = {s[:end] for s in self._forbidden for end in range(len(s))} | {()}

    def read(self, node: _Node, shift: int) -> tuple[_Node, Penalties]:
        """Return the node after one more day, and what that day is charged."""
        charges = [0, 0]  # to blocks of days off, and of a shift
        run, worked = node.run, node.worked
        if shift != node.shift:
            charges[node.shift > 0] += self._lack(run, self._blocks[node.shift])
            run = 0
        least, most = self._blocks[shift]
        if shift and most >= self._work[1]:  # WorkBlocks charges any excess, so count no further
            run = min(run + 1, max(min(least, self._cycle), 1))
        else:
            charges[shift > 0] += run >= min(most, self._cycle)
            run = min(run + 1, most, self._cycle)
        if shift:
            work_charge = int(worked >= min(self._work[1], self._cycle))
            worked = min(worked + 1, self._work[1], self._cycle)
        else:
            work_charge = self._lack(worked, self._work) if worked else 0
            worked = 0
        recent = (*node.prefix, shift)
        endings = [recent[start:] for start in range(len(recent) + 1)]
        prefix = next(ending for ending in endings if ending in self._prefixes)
        spelled = len(self._forbidden.intersection(endings))
        penalties = Penalties(charges[1], work_charge, charges[0], spelled)
        return _Node(shift, run, worked, prefix), penalties

    def _lack(self, days: int, bounds: tuple[int, int]) -> int:
        return max(min(bounds[0], self._cycle) - days, 0)


class Automaton:
    """Reading `shift` in `node` leads to `following[node, shift]` at `penalty[node, shift]`.

    `penalties[rule]` is the part of `penalty` for one field of `Penalties`.
    """

    def __init__(self, instance: Instance) -> None:
        rules, width = _Rules(instance), len(instance.names)
        nodes = [_Node(shift=0, run=1, worked=0, prefix=())]
        numbers = {nodes[0]: 0}
        following, penalties = [], []
        for node in nodes:
            for shift in range(width):
                after, charged = rules.read(node, shift)
                if numbers.setdefault(after, len(nodes)) == len(nodes):
                    nodes.append(after)
                following.append(numbers[after])
                penalties.append(charged)
            if len(nodes) > _MOST_NODES:
                raise InputError(
                    f"work blocks of up to {instance.work_block[1]} days can be filled in too "
                    "many ways to keep track of. Lower the longest blocks."
                )
        self.following: Ints = np.array(following).reshape(-1, width)
        self.penalties: Ints = np.array(penalties).T.reshape(-1, len(nodes), width).copy()
        self.penalty: Ints = self.penalties.sum(axis=0)
        self.memory = 1 + max(max(node.run, node.worked, len(node.prefix)) for node in nodes)
        """So many days decide the node, whatever came before them."""

    def first_node(self, shifts: Ints) -> int:
        """Return the node in which the first day of the cycle is read."""
        node = 0
        for day in range(-self.memory, 0):
            node = self.following[node, shifts[day % len(shifts)]]
        return node

    def charge(self, shifts: Ints, penalty: Ints) -> int:
        """Return the sum of a table of penalties over the whole cycle."""
        node, total = self.first_node(shifts), 0
        for shift in shifts:
            total += penalty[node, shift]
            node = self.following[node, shift]
        return total
