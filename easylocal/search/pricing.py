"""Pricing one explorer's moves."""

from collections.abc import Sequence
from typing import Any

from easylocal.backend.primitives import as_cost
from easylocal.backend.program import is_framework
from easylocal.model import Cost, NeighborhoodExplorer, overrides
from easylocal.moves.ready_made import ReadyMadeMoves
from easylocal.search.snapshot import Snapshot
from easylocal.search.terms import (
    ExactTerm,
    Nothing,
    NotingTerm,
    RecomputedTerm,
    Term,
    in_agreement,
    sum_of,
    without_residue,
)
from easylocal.search.trials import Trial

__all__ = ["build_pricer"]


class _SumPricer:
    """Prices a move component by component."""

    def __init__(self, hard: Any, soft: Any, trial: Any) -> None:
        self._hard = hard
        self._soft = soft
        self._trial = trial

    def note_cost(self, at: Snapshot) -> None:
        self._hard.note_cost(at)
        self._soft.note_cost(at)

    def recomputed_violations(self) -> Any:
        return self._hard.recomputed()

    def price(self, at: Snapshot, move: Any, cutoff: float) -> Cost:
        self._trial.make(at, move)
        return Cost(self._hard.change(at, move), self._soft.change(at, move))

    def tally(self, at: Snapshot, move: Any) -> None:
        self._trial.make(at, move)
        self._hard.tally(at, move)
        self._soft.tally(at, move)


class _InPlacePricer:
    """Makes a move on the current state, recomputes what has no delta, and undoes the move."""

    def __init__(self, explorer: Any, by_deltas: _SumPricer, recomputed: _SumPricer) -> None:
        self._explorer = explorer
        self._by_deltas = by_deltas
        self._recomputed = recomputed

    def recomputed_violations(self) -> Any:
        return self._recomputed.recomputed_violations()

    def price(self, at: Snapshot, move: Any, cutoff: float) -> Cost:
        change = self._by_deltas.price(at, move, cutoff)
        inverse = self._make(at, move)
        change = change.plus(self._recomputed.price(at, move, cutoff))
        self._explorer.apply(at.state, inverse)
        return change

    def tally(self, at: Snapshot, move: Any) -> None:
        self._by_deltas.tally(at, move)
        inverse = self._make(at, move)
        self._recomputed.tally(at, move)
        self._explorer.apply(at.state, inverse)

    def _make(self, at: Snapshot, move: Any) -> Any:
        self._recomputed.note_cost(at)
        inverse = self._explorer.inverse(at.state, move)
        self._explorer.apply(at.state, move)
        return inverse


class _OwnPricer(Nothing):
    """Leaves pricing to an explorer that overrides `price`."""

    def __init__(self, explorer: NeighborhoodExplorer[Any, Any]) -> None:
        self._explorer = explorer

    def price(self, at: Snapshot, move: Any, cutoff: float) -> Cost:
        return as_cost(self._explorer.price(at.state, move, cutoff))


class _ResidueFreePricer:
    """Lets the violations come back to exactly 0, which sums of floats seldom do by themselves."""

    def __init__(self, pricer: Any) -> None:
        self._pricer = pricer

    def price(self, at: Snapshot, move: Any, cutoff: float) -> Cost:
        change = self._pricer.price(at, move, cutoff)
        return Cost(without_residue(at.cost.violations, change.violations), change.soft)

    def tally(self, at: Snapshot, move: Any) -> None:
        self._pricer.tally(at, move)


class _AgreeingPricer(_ResidueFreePricer):
    """Where no hard component has a delta, their costs say which states are feasible."""

    def price(self, at: Snapshot, move: Any, cutoff: float) -> Cost:
        change = self._pricer.price(at, move, cutoff)
        recomputed = self._pricer.recomputed_violations()
        return Cost(in_agreement(at.cost.violations, change.violations, recomputed), change.soft)


def build_pricer(
    explorer: NeighborhoodExplorer[Any, Any],
    start: Snapshot,
    *,
    exact: bool,
    trial: Trial | None = None,
    noted: Any = None,
) -> Any:
    """Return the object that prices the explorer's moves. Unless `exact`, it sums floats.

    It makes moves on `trial`, if it needs a copy and is given one. If `noted` is an array, it
    leaves each hard component's cost after the move there, unless the explorer has its own `price`.
    """
    pricer: Any
    if overrides(explorer, "price"):
        pricer = _OwnPricer(explorer)
    else:
        pricer = _component_pricer(explorer, start, exact, trial, noted)
    if exact or not any(component.hard for component in explorer.manager.components):
        return pricer
    is_summed = overrides(explorer, "price") or any(one.component.hard for one in explorer.deltas)
    return _ResidueFreePricer(pricer) if is_summed else _AgreeingPricer(pricer)


def _component_pricer(
    explorer: NeighborhoodExplorer[Any, Any], start: Snapshot, exact: bool, trial: Any, noted: Any
) -> Any:
    components = explorer.manager.components
    deltas = {id(delta.component): delta for delta in explorer.deltas}
    lacking = [n for n, component in enumerate(components) if id(component) not in deltas]
    # What a subclass adds to `apply` may be more than the inverse move undoes.
    is_undone = isinstance(explorer, ReadyMadeMoves) and is_framework(type(explorer).apply)
    is_in_place = bool(lacking) and is_undone and not exact
    trial = Nothing() if is_in_place or not lacking else trial or Trial(explorer, start)

    def term(number: int) -> Any:
        component = components[number]
        weight = component.weight if exact else float(component.weight)
        if number in lacking:
            plain: Term = (ExactTerm if exact else RecomputedTerm)(component, weight, number, trial)
        else:
            plain = Term(deltas[id(component)], weight, number)
        is_noted = component.hard and noted is not None and not exact
        return NotingTerm(plain, weight, number, noted) if is_noted else plain

    def pricer(numbers: Sequence[int]) -> _SumPricer:
        hard = [term(number) for number in numbers if components[number].hard]
        soft = [term(number) for number in numbers if not components[number].hard]
        return _SumPricer(sum_of(hard), sum_of(soft), trial)

    if not is_in_place:
        return pricer(range(len(components)))
    by_deltas = [number for number in range(len(components)) if number not in lacking]
    return _InPlacePricer(explorer, pricer(by_deltas), pricer(lacking))
