"""One graph colouring plug-in, whose data may be held in any kind of container."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from easylocal import (
    CostComponent,
    DeltaCost,
    NeighborhoodExplorer,
    Solver,
    StateManager,
    TabuSearch,
    TokenRing,
)

__all__ = ["FORMS", "build"]

FORMS = ("dicts and sets", "lists", "arrays")
_VERTICES, _COLOURS = 125, 16


class Colouring:
    def __init__(self, colour: Any) -> None:
        self.colour = colour


class Recolour(NamedTuple):
    vertex: int
    colour: int


class Conflicts(CostComponent[Colouring]):
    def __init__(self, neighbors: Any) -> None:
        super().__init__()
        self.neighbors = neighbors

    def cost(self, state: Colouring) -> int:
        pairs = ((u, v) for u in range(_VERTICES) for v in self.neighbors[u] if u < v)
        return sum(1 for u, v in pairs if state.colour[u] == state.colour[v])


class RecolourConflicts(DeltaCost[Colouring, Recolour]):
    def delta(self, state: Colouring, move: Recolour) -> int:
        old, change = state.colour[move.vertex], 0
        for other in self.component.neighbors[move.vertex]:
            colour = state.colour[other]
            change += int(colour == move.colour) - int(colour == old)
        return change


class Painter(StateManager[Colouring]):
    def __init__(self, form: str) -> None:
        edges = np.triu(np.random.default_rng(0).random((_VERTICES, _VERTICES)) < 0.5, 1)
        rows = [np.flatnonzero(row) for row in edges | edges.T]
        lists = [row.tolist() for row in rows]
        held = dict(enumerate(map(set, lists))), lists, rows
        super().__init__([Conflicts(held[FORMS.index(form)])])
        self.form = form

    def random_state(self, rng: np.random.Generator) -> Colouring:
        colours = rng.integers(_COLOURS, size=_VERTICES)
        held = dict(enumerate(colours.tolist())), colours.tolist(), colours
        return Colouring(held[FORMS.index(self.form)])


class Recolours(NeighborhoodExplorer[Colouring, Recolour]):
    def moves(self, state: Colouring) -> Iterator[Recolour]:
        for vertex in range(_VERTICES):
            for colour in range(_COLOURS):
                if colour != state.colour[vertex]:
                    yield Recolour(vertex, colour)

    def apply(self, state: Colouring, move: Recolour) -> None:
        state.colour[move.vertex] = move.colour


def build(form: str) -> Solver[Colouring]:
    """Return a tabu search over one of `FORMS`. All of them walk the same path."""
    manager = Painter(form)
    explorer = Recolours(manager, [RecolourConflicts(manager.components[0])])
    return TokenRing(manager, [TabuSearch(explorer, max_idle=None)])
