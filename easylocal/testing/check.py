"""The move tester's one call."""

import copy
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from easylocal.arguments import check_count
from easylocal.backend import Backend, BackendName
from easylocal.errors import InputError
from easylocal.model import NeighborhoodExplorer, NeighborhoodUnion, StateManager
from easylocal.objects import clone, difference
from easylocal.search.neighborhoods import check_state, members_of
from easylocal.testing.backends import BackendChecker
from easylocal.testing.failure import failure, method_name
from easylocal.testing.inspector import Inspector
from easylocal.testing.report import MoveReport, NeighborhoodReport
from easylocal.testing.tolerance import precision_of

__all__ = ["check_moves"]

State = TypeVar("State")
Explorer = NeighborhoodExplorer[Any, Any]

_WALK_LENGTH = 5  # the states inspected before a new one is built


def check_moves(
    explorers: NeighborhoodExplorer[State, Any]
    | Iterable[NeighborhoodExplorer[State, Any]]
    | Mapping[str, NeighborhoodExplorer[State, Any]],
    *,
    states: int = 20,
    moves: int = 50,
    seed: int = 0,
    initial: State | None = None,
    backend: BackendName = "auto",
) -> MoveReport:
    """Test an explorer, a union, or a list or dict of them. A fault raises an AssertionError.

    It inspects so many `states`, on random walks from `initial` or the greedy state and from
    random ones, and in each about so many `moves`. With "python", the back ends are not compared.
    """
    named = _named(explorers)
    check_count("seed", seed)
    states, moves = check_count("states", states, least=1), check_count("moves", moves, least=1)
    tester = _Tester(states, moves, int(seed), initial, backend)
    return MoveReport(tuple(tester.test(name, explorer) for name, explorer in named))


class _Tester:
    def __init__(
        self, states: int, moves: int, seed: int, initial: Any, backend: BackendName
    ) -> None:
        self._states = states
        self._moves = moves
        self._seed = seed
        self._backend = backend
        self._builder = Backend(backend)  # for the plug-in's own @compiled functions
        self._initial = initial
        self._starts: dict[int, list[Any]] = {}

    def test(self, name: str, explorer: Explorer) -> NeighborhoodReport:
        rng = np.random.default_rng(self._seed)
        starts = self._starts_of(explorer.manager)
        precision = precision_of(starts[0], *explorer.manager.components)
        inspectors = [Inspector(one, rng, self._moves, precision) for one in members_of(explorer)]
        backend = Backend(self._backend)
        checker = BackendChecker(explorer, name, backend)
        timed = None
        for number in range(self._states):
            if number % _WALK_LENGTH == 0:
                state = clone(starts[number // _WALK_LENGTH])
                with self._builder.active():
                    explorer.prepare(state, rng)
                check_state(explorer, state)
            with Backend("python").active():
                has_moves = [inspector.inspect(state) for inspector in inspectors]
                if any(has_moves):
                    checker.compare(state, self._moves, self._seed + number, precision)
                    timed = state if timed is None else timed
                for inspector in inspectors:  # in a union, each meets the states of the others
                    state = inspector.walk(state)
        with backend.active():
            scanned = (
                checker.speed(timed, scanning=True)
                if timed is not None and explorer.can_scan
                else 0.0
            )
            drawn = checker.speed(timed, scanning=False) if timed is not None else 0.0
        alone = None if isinstance(explorer, NeighborhoodUnion) else inspectors[0]
        notes = alone.notes() if alone else ()
        if self._backend != "python" and not backend.is_compiled:
            notes += ("it does not compile, so the back ends were not compared.",)
        notes += tuple(backend.supply.remarks()) if alone else ()
        return NeighborhoodReport(
            name=name,
            moves_checked=sum(inspector.moves_checked for inspector in inspectors),
            largest=sum(inspector.largest for inspector in inspectors),
            backend="python" if timed is None else backend.name,
            scanned_per_second=scanned,
            drawn_per_second=drawn,
            lacking_delta=alone.lacking_delta() if alone else (),
            notes=notes,
        )

    def _starts_of(self, manager: StateManager[Any]) -> list[Any]:
        """Return the states at which the walks begin, which all explorers of a manager share."""
        if id(manager) not in self._starts:
            rng = np.random.default_rng(self._seed)
            with self._builder.active():
                starts = [manager.greedy_state(rng) if self._initial is None else self._initial]
                starts += [
                    _random_state(manager, rng)
                    for _ in range(_WALK_LENGTH, self._states, _WALK_LENGTH)
                ]
            if any(start is None for start in starts):
                raise failure(f"{type(manager).__name__} built None. Return the new state.", None)
            self._starts[id(manager)] = starts
        return self._starts[id(manager)]


def _random_state(manager: StateManager[Any], rng: np.random.Generator) -> Any:
    twin = clone(manager.random_state(copy.deepcopy(rng)))
    state = clone(manager.random_state(rng))
    if change := difference(twin, state):
        culprit = method_name(manager, "random_state")
        fault = f"{culprit} builds another state from the same seed. Take all randomness from rng."
        raise failure(fault, twin, change=change)
    return state


def _named(explorers: Any) -> list[tuple[str, Explorer]]:
    """Return each explorer once, with its name. The members of a union come before it."""
    if isinstance(explorers, Mapping):
        given = list(explorers.items())
    else:
        given = [
            ("", one) for one in (explorers if isinstance(explorers, Iterable) else [explorers])
        ]
    if not given or not all(isinstance(one, NeighborhoodExplorer) for _, one in given):
        raise InputError(
            f"check_moves is given {explorers!r}. Pass an explorer, or a list or a dict of them."
        )
    names = {id(one): str(name) for name, one in given if name}
    found: dict[int, tuple[str, Explorer]] = {}
    for _, explorer in given:
        members = members_of(explorer)
        for member in members:
            found[id(member)] = names.get(id(member), type(member).__name__), member
        joined = " | ".join(found[id(member)][0] for member in members)
        found[id(explorer)] = names.get(id(explorer), joined), explorer
    return list(found.values())
