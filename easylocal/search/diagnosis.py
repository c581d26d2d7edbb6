"""Naming the method that a plug-in has misused, once a run has failed or has got nowhere.

A search that goes well is probed only for totals that ready-made moves leave stale.
Probes use copies, so they change no result.
"""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count, cycle, islice, pairwise, repeat
from operator import length_hint
from time import monotonic
from typing import Any

import numpy as np

from easylocal.backend.bytecode import names_in
from easylocal.errors import CostError, InputError
from easylocal.model import NeighborhoodExplorer, StateManager, overrides
from easylocal.moves import DestroyAndRepair
from easylocal.moves.ready_made import ReadyMadeMoves
from easylocal.objects import clone, difference, state_text
from easylocal.objects.inspection import attributes, has_identity, is_named_tuple
from easylocal.search.neighborhoods import members_of
from easylocal.search.stale_totals import changes_its_list_alone, stale_totals
from easylocal.search.state import RunState

__all__ = ["Diagnosis", "check_built"]

_Explorer = NeighborhoodExplorer[Any, Any]
_FEW_MOVES = 8
_RANDOM_STATES = 3
_MOST_DRAWS = 100  # in each state, to look for a move that changes the cost
_MOST_SECONDS = 1.0  # to look for a move that changes the state
_YIELDS_NONE = "moves yields None, which stands for no move. Yield the move itself."


class _Suspicion(str):
    """The text of a misuse that a correct plug-in can seem to have."""

    __slots__ = ()


def check_built(state: object, manager: StateManager[Any], *, is_greedy: bool) -> None:
    """Raise an error if the manager has built something that cannot be a state."""
    if state is None or inspect.isgenerator(state) or isinstance(state, type):
        is_own = is_greedy and type(manager).greedy_state is not StateManager.greedy_state
        method = f"{type(manager).__name__}.{'greedy_state' if is_own else 'random_state'}"
        built = "a generator" if inspect.isgenerator(state) else state
        raise CostError(f"{method} built {built}. Return the new state.")


class Diagnosis:
    """Probes the `explorers` of one search."""

    def __init__(self, explorers: Iterable[_Explorer]) -> None:
        self._members = {id(m): m for one in explorers for m in members_of(one)}
        self._has_several = len(self._members) > 1
        self._has_sought_totals = False
        self._checked: set[int] = set()

    @contextmanager
    def explaining(self, explorer: _Explorer, state: Any) -> Iterator[None]:
        """Replace an error of a run from `state` by the misuse behind it, if there is one."""
        try:
            yield
        except (CostError, TypeError, AttributeError) as error:
            kind = CostError if isinstance(error, CostError) else InputError
            for member in members_of(explorer):
                if misuse := _first(_misuses(member, state)):
                    raise kind(f"{misuse}\nThe run failed with: {error}") from error
            raise

    def check_first_run(self, explorer: _Explorer, state: Any, run: RunState) -> None:
        """Raise an error if the explorer's first run from `state` got nowhere through a misuse.

        An `apply` that merely changes nothing may change the states that another explorer leads
        to. So if there is one, it gets a warning.
        """
        if id(explorer) in self._checked or not (run.evaluations or run.is_empty):
            return
        self._checked.add(id(explorer))
        has_warned = self._warn_of_stale_totals(explorer, state, run)
        for member in members_of(explorer):
            # Where deltas price all moves, the audit finds an `apply` that does nothing.
            is_unaudited = len(member.deltas) < len(member.manager.components)
            misuse = _first(_false_emptiness(member, state, run)) if run.is_empty else None
            if is_unaudited and not overrides(member, "price") and run.best_cost == run.first_cost:
                misuse = misuse or _first(_idle_apply(member, state))
                is_suspect = isinstance(member, ReadyMadeMoves) and not has_warned
                if is_suspect and (stale := _first(_stale(member, state))):
                    warnings.warn(stale, stacklevel=1)
            if isinstance(misuse, _Suspicion) and self._has_several:
                warnings.warn(misuse, stacklevel=1)
            elif misuse:
                raise InputError(misuse)

    def _warn_of_stale_totals(self, explorer: _Explorer, state: Any, run: RunState) -> bool:
        """Probe once in a search, as a cost that is stale in part shows in no other way."""
        members = members_of(explorer)
        if self._has_sought_totals or not any(map(changes_its_list_alone, members)):
            return False
        self._has_sought_totals = True
        everyone = list((self._members | {id(member): member for member in members}).values())
        if warning := _first(stale_totals(everyone, state, run.current.state)):
            warnings.warn(warning, stacklevel=1)
        return warning is not None


def _first(misuses: Iterator[str]) -> str | None:
    with suppress(Exception):  # the user's own error says more than one from a probe
        return next(misuses, None)
    return None


def _misuses(explorer: _Explorer, state: Any) -> Iterator[str]:
    name = type(explorer).__name__
    for component in explorer.manager.components:
        method, probed = f"{type(component).__name__}.cost", clone(state)
        first = component.cost(probed)
        if change := difference(state, probed):
            yield f"{method} changes the state: {change}. Work on a copy."
        if (second := component.cost(probed)) != first:
            yield f"{method} gives {first}, then {second} for one state. Use nothing but the state."
    if isinstance(explorer, DestroyAndRepair):
        yield from _unrepeatable(explorer, state)
    if not explorer.can_scan:
        return
    twin, probed = _prepared(explorer, state)
    before, returned = clone(probed), twin.moves(probed)
    if not isinstance(returned, Iterable) or is_named_tuple(type(returned)):
        yield f"{name}.moves returns {state_text(returned, 20)}. Yield each move."
    moves = list(islice(returned, _FEW_MOVES))
    if change := difference(before, probed):
        yield f"{name}.moves changes the state: {change}. Leave that to apply."
    if any(move is None for move in moves):
        yield f"{name}.{_YIELDS_NONE}"
    if any(one is other and _can_change(one) for one, other in pairwise(moves)):
        yield f"{name}.moves yields one object again and again. Yield a new one, such as a tuple."
    yield from _idle_apply(explorer, state)


def _unrepeatable(explorer: DestroyAndRepair[Any], state: Any) -> Iterator[str]:
    """Yield the misuse if one move of destroy and repair leads to two different states."""
    twin, rng, end = clone(explorer), np.random.default_rng(0), monotonic() + _MOST_SECONDS
    for _ in range(_MOST_DRAWS):
        move, first, second = twin.random_move(state, rng), clone(state), clone(state)
        twin.apply(first, move)
        twin.apply(second, move)
        if change := difference(first, second):
            names = list(twin.destroy)[move.destroy], list(twin.repair)[move.repair]
            yield (
                f"The operators {' and '.join(names)} lead to another state when a move is made "
                f"again: {change}. Let them depend on the state and on rng alone."
            )
        if monotonic() > end:
            return


def _idle_apply(explorer: _Explorer, start: Any) -> Iterator[str]:
    """Yield the misuse if `apply` changes neither `start` nor any of a few random states."""
    if isinstance(explorer, ReadyMadeMoves) or not explorer.can_scan:
        return  # their `apply` is ours, and a repair may rightly rebuild the same state
    method, fix = f"{type(explorer).__name__}.apply", "Change the state in place."
    tried, rng, end = 0, np.random.default_rng(0), monotonic() + _MOST_SECONDS
    for number in range(1 + _RANDOM_STATES):
        twin, state = _prepared(explorer, explorer.manager.random_state(rng) if number else start)
        probed = clone(state)
        for move in twin.moves(clone(state)):
            returned = twin.apply(probed, move)
            if difference(state, probed) or monotonic() > end:
                return
            if inspect.isgenerator(returned):
                yield f"{method} has a yield, so its body never runs. {fix}"
            if type(returned) is type(state) and difference(state, returned):
                yield f"{method} returns a new state, which is not used. {fix}"
            if isinstance(state, int | float | str | frozenset):
                yield f"{method} cannot change a state of type {type(state).__name__}. Use a list."
            tried += 1
    if tried > 2 * (1 + _RANDOM_STATES):
        yield _Suspicion(f"{method} leaves the state as it is, for each of {tried} moves. {fix}")


def _stale(explorer: _Explorer, start: Any) -> Iterator[str]:
    """Yield a warning if states differ in cost, and yet no move changes the cost of one."""
    manager, rng, end = explorer.manager, np.random.default_rng(0), monotonic() + _MOST_SECONDS
    states = [start, *(manager.random_state(rng) for _ in range(_RANDOM_STATES))]
    costs, tried = [manager.evaluate(clone(state)) for state in states], 0
    for state, cost in zip(states, costs, strict=True):
        for _ in range(_MOST_DRAWS):
            if monotonic() > end or (move := explorer.random_move(state, rng)) is None:
                break
            explorer.apply(probed := clone(state), move)
            if manager.evaluate(probed) != cost:
                return
            tried += 1
    if tried >= _MOST_DRAWS and len(set(costs)) > 1:
        yield (
            f"None of {tried} moves of {type(explorer).__name__} changes the cost. If the cost "
            "reads totals that the state keeps beside its list, update those in a subclass's apply."
        )


def _false_emptiness(explorer: _Explorer, state: Any, run: RunState) -> Iterator[str]:
    """Yield the misuses that make a neighborhood seem empty."""
    name = type(explorer).__name__
    for attribute, value in attributes(explorer).items():
        if _is_used_up(value) and attribute in names_in(type(explorer).moves.__code__).mentioned:
            yield (
                f"{name}.moves reads the iterator {name}.{attribute}, which one scan uses up. "
                "Keep a list there."
            )
    if not run.evaluations:
        twin, probed = _prepared(explorer, state)
        if any(move is None for move in islice(twin.moves(probed), _FEW_MOVES)):
            yield f"{name}.{_YIELDS_NONE}"


def _is_used_up(value: object) -> bool:
    """Say whether `value` is an iterator that has ended, as far as that shows without a draw."""
    if inspect.isgenerator(value):
        return inspect.getgeneratorstate(value) == inspect.GEN_CLOSED
    is_standard = isinstance(value, Iterator) and type(value).__module__ in (
        "builtins",
        "itertools",
    )
    return is_standard and not isinstance(value, count | cycle | repeat) and not length_hint(value)


def _prepared(explorer: _Explorer, state: Any) -> tuple[_Explorer, Any]:
    twin, probed = clone(explorer), clone(state)
    twin.prepare(probed, np.random.default_rng(0))
    return twin, probed


def _can_change(move: object) -> bool:
    return isinstance(move, list | dict | set | np.ndarray) or has_identity(move)
