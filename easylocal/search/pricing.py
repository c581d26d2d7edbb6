"""Pricing one explorer's moves. Lists of mixed objects are folded into pairs, which compile."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from easylocal.backend.primitives import as_cost, copied, copy_fields
from easylocal.backend.program import is_framework
from easylocal.model import Cost, CostComponent, NeighborhoodExplorer, overrides
from easylocal.model.state_manager import component_cost
from easylocal.moves import DestroyAndRepair, Rebuild
from easylocal.moves.ready_made import ReadyMadeMoves
from easylocal.objects import clone, stored

__all__ = ["KeptTrial", "Snapshot", "build_pricer"]

_RESIDUE = 1e-9


@copied
@stored("Snapshot", "state", "cost", "parts", "version")
class Snapshot:
    """A state with its cost, which `Run.save` fills and `Run.restore` goes back to."""

    def __init__(self, state: Any, cost: Cost, parts: Any) -> None:
        self.state = state
        self.cost = cost
        self.parts = parts  # each component's unweighted cost, by the deltas that led here
        self.version = 0  # which tells it from the other states of the same run


class _Term:
    """A weighted DeltaCost."""

    def __init__(self, delta_cost: Any, weight: float, number: int) -> None:
        self._delta_cost = delta_cost
        self._weight = weight
        self._number = number

    def _unweighted(self, at: Snapshot, move: Any) -> Any:
        return self._delta_cost.delta(at.state, move)

    def change(self, at: Snapshot, move: Any) -> Any:
        return self._weight * self._unweighted(at, move)

    def tally(self, at: Snapshot, move: Any) -> None:
        at.parts[self._number] += self._unweighted(at, move)

    def cost_after(self, at: Snapshot, move: Any) -> Any:
        before = at.parts[self._number]
        return before + _without_residue(before, self._unweighted(at, move))


class _RecomputedTerm(_Term):
    """A weighted component that has no DeltaCost: its cost after the move, less its cost now."""

    def __init__(
        self, component: CostComponent[Any], weight: float, number: int, trial: Any
    ) -> None:
        self._component = component
        self._weight = weight
        self._number = number
        self._trial = trial
        self._before = 0.0
        self._before_version = -1

    def note_cost(self, at: Snapshot) -> None:
        if self._before_version != at.version:
            self._before = 1.0 * self._component.cost(at.state)
            self._before_version = at.version

    def cost_after(self, at: Snapshot, move: Any) -> Any:
        return 1.0 * self._component.cost(self._trial.state_after(at))

    def _unweighted(self, at: Snapshot, move: Any) -> Any:
        self.note_cost(at)
        return self.cost_after(at, move) - self._before


class _ExactTerm(_RecomputedTerm):
    """The same for integers too large for floats, which only Python can hold."""

    def _unweighted(self, at: Snapshot, move: Any) -> Any:
        after = component_cost(self._component, self._trial.state_after(at))
        return after - component_cost(self._component, at.state)


class _NotingTerm:
    """A hard term that leaves its component's cost after the move in `noted`, for the penalties."""

    def __init__(self, term: Any, weight: float, number: int, noted: Any) -> None:
        self._term = term
        self._weight = weight
        self._number = number
        self._noted = noted

    def note_cost(self, at: Snapshot) -> None:
        self._term.note_cost(at)

    def change(self, at: Snapshot, move: Any) -> Any:
        after = self._noted[self._number] = self._term.cost_after(at, move)
        return self._weight * float(after - at.parts[self._number])

    def tally(self, at: Snapshot, move: Any) -> None:
        self._term.tally(at, move)


class _Sum:
    def __init__(self, first: Any, second: Any) -> None:
        self._first = first
        self._second = second

    def note_cost(self, at: Snapshot) -> None:
        self._first.note_cost(at)
        self._second.note_cost(at)

    def change(self, at: Snapshot, move: Any) -> Any:
        return self._first.change(at, move) + self._second.change(at, move)

    def tally(self, at: Snapshot, move: Any) -> None:
        self._first.tally(at, move)
        self._second.tally(at, move)


class _Nothing:
    """An empty sum, or no trial copy."""

    def note_cost(self, at: Snapshot) -> None:
        pass

    def state_after(self, at: Snapshot) -> Any:
        return at.state

    def change(self, at: Snapshot, move: Any) -> float:
        return 0.0

    def tally(self, at: Snapshot, move: Any) -> None:
        pass

    def make(self, at: Snapshot, move: Any) -> None:
        pass


class _Trial:
    """Makes a move on a copy."""

    def __init__(self, explorer: NeighborhoodExplorer[Any, Any], start: Snapshot) -> None:
        self._explorer = explorer
        self._after = Snapshot(clone(start.state), start.cost, start.parts.copy())

    def make(self, at: Snapshot, move: Any) -> None:
        copy_fields(self._after, at)
        self._explorer.apply(self._after.state, move)

    def state_after(self, at: Snapshot) -> Any:
        return self._after.state


class KeptTrial(_Trial):
    """Keeps the state that the latest `Rebuild` led to, as making one again would take long."""

    def __init__(self, explorer: DestroyAndRepair[Any], start: Snapshot) -> None:
        super().__init__(explorer, start)
        self._move = Rebuild(-1, -1, -1)

    def make(self, at: Snapshot, move: Any) -> None:
        if move != self._move or at.version != self._after.version:
            super().make(at, move)
            self._move = move

    def apply(self, at: Snapshot, move: Rebuild) -> None:
        """Make `move` on the current state."""
        self.make(at, move)
        self._after.parts[:] = at.parts  # which may have been tallied since
        copy_fields(at, self._after)


class _SumPricer:
    """Prices a move component by component."""

    def __init__(self, hard: Any, soft: Any, trial: Any) -> None:
        self._hard = hard
        self._soft = soft
        self._trial = trial

    def note_cost(self, at: Snapshot) -> None:
        self._hard.note_cost(at)
        self._soft.note_cost(at)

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


class _OwnPricer(_Nothing):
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
        return Cost(_without_residue(at.cost.violations, change.violations), change.soft)

    def tally(self, at: Snapshot, move: Any) -> None:
        self._pricer.tally(at, move)


def _without_residue(before: float, change: float) -> float:
    """Return `change`, or all of `before` if what it would leave is a rounding error."""
    after = before + change
    is_residue = -_RESIDUE * max(before, 1.0) < after < _RESIDUE * before and after % 1 != 0
    return float(-before if is_residue else change)


def build_pricer(
    explorer: NeighborhoodExplorer[Any, Any],
    start: Snapshot,
    *,
    exact: bool,
    trial: _Trial | None = None,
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
    # Other explorers keep their rounding, so that a search that was saved goes on as it would have.
    drops_residue = noted is not None or isinstance(explorer, ReadyMadeMoves | DestroyAndRepair)
    has_hard = any(component.hard for component in explorer.manager.components)
    return _ResidueFreePricer(pricer) if drops_residue and has_hard and not exact else pricer


def _component_pricer(
    explorer: NeighborhoodExplorer[Any, Any], start: Snapshot, exact: bool, trial: Any, noted: Any
) -> Any:
    components = explorer.manager.components
    deltas = {id(delta.component): delta for delta in explorer.deltas}
    lacking = [n for n, component in enumerate(components) if id(component) not in deltas]
    # What a subclass adds to `apply` may be more than the inverse move undoes.
    is_undone = isinstance(explorer, ReadyMadeMoves) and is_framework(type(explorer).apply)
    is_in_place = bool(lacking) and is_undone and not exact
    trial = _Nothing() if is_in_place or not lacking else trial or _Trial(explorer, start)

    def term(number: int) -> Any:
        component = components[number]
        weight = component.weight if exact else float(component.weight)
        if number in lacking:
            plain: _Term = (_ExactTerm if exact else _RecomputedTerm)(
                component, weight, number, trial
            )
        else:
            plain = _Term(deltas[id(component)], weight, number)
        is_noted = component.hard and noted is not None and not exact
        return _NotingTerm(plain, weight, number, noted) if is_noted else plain

    def pricer(numbers: Sequence[int]) -> _SumPricer:
        hard = [term(number) for number in numbers if components[number].hard]
        soft = [term(number) for number in numbers if not components[number].hard]
        return _SumPricer(_sum(hard), _sum(soft), trial)

    if not is_in_place:
        return pricer(range(len(components)))
    by_deltas = [number for number in range(len(components)) if number not in lacking]
    return _InPlacePricer(explorer, pricer(by_deltas), pricer(lacking))


def _sum(terms: list[Any]) -> Any:
    return reduce(_Sum, terms) if terms else _Nothing()
