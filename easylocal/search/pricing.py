"""Pricing one explorer's moves. Lists of mixed objects are folded into pairs, which compile."""

from functools import reduce
from typing import Any

from easylocal.backend.primitives import as_cost, copied, copy_fields
from easylocal.model import Cost, CostComponent, NeighborhoodExplorer, overrides
from easylocal.model.state_manager import component_cost
from easylocal.objects import clone, stored

__all__ = ["Snapshot", "build_pricer"]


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


class _RecomputedTerm(_Term):
    """A weighted component that has no DeltaCost: its cost on a trial copy, less its cost now."""

    def __init__(
        self, component: CostComponent[Any], weight: float, number: int, trial: "_Trial"
    ) -> None:
        self._component = component
        self._weight = weight
        self._number = number
        self._trial = trial
        self._before = 0.0
        self._before_version = -1

    def _unweighted(self, at: Snapshot, move: Any) -> Any:
        if self._before_version != at.version:
            self._before = 1.0 * self._component.cost(at.state)
            self._before_version = at.version
        return 1.0 * self._component.cost(self._trial.after.state) - self._before


class _ExactTerm(_RecomputedTerm):
    """The same for integers too large for floats, which only Python can hold."""

    def _unweighted(self, at: Snapshot, move: Any) -> Any:
        after = component_cost(self._component, self._trial.after.state)
        return after - component_cost(self._component, at.state)


class _Sum:
    def __init__(self, first: Any, second: Any) -> None:
        self._first = first
        self._second = second

    def change(self, at: Snapshot, move: Any) -> Any:
        return self._first.change(at, move) + self._second.change(at, move)

    def tally(self, at: Snapshot, move: Any) -> None:
        self._first.tally(at, move)
        self._second.tally(at, move)


class _Nothing:
    """An empty sum, or no trial copy."""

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
        self.after = Snapshot(clone(start.state), start.cost, start.parts.copy())

    def make(self, at: Snapshot, move: Any) -> None:
        copy_fields(self.after, at)
        self._explorer.apply(self.after.state, move)


class _SumPricer:
    """Prices a move component by component."""

    def __init__(self, hard: Any, soft: Any, trial: Any) -> None:
        self._hard = hard
        self._soft = soft
        self._trial = trial

    def price(self, at: Snapshot, move: Any, cutoff: float) -> Cost:
        self._trial.make(at, move)
        return Cost(self._hard.change(at, move), self._soft.change(at, move))

    def tally(self, at: Snapshot, move: Any) -> None:
        self._trial.make(at, move)
        self._hard.tally(at, move)
        self._soft.tally(at, move)


class _OwnPricer(_Nothing):
    """Leaves pricing to an explorer that overrides `price`."""

    def __init__(self, explorer: NeighborhoodExplorer[Any, Any]) -> None:
        self._explorer = explorer

    def price(self, at: Snapshot, move: Any, cutoff: float) -> Cost:
        return as_cost(self._explorer.price(at.state, move, cutoff))


def build_pricer(explorer: NeighborhoodExplorer[Any, Any], start: Snapshot, *, exact: bool) -> Any:
    """Return the object that prices the explorer's moves. Unless `exact`, it sums floats."""
    if overrides(explorer, "price"):
        return _OwnPricer(explorer)
    components = explorer.manager.components
    deltas = {id(delta.component): delta for delta in explorer.deltas}
    trial: Any = _Trial(explorer, start) if len(deltas) < len(components) else _Nothing()
    hard: list[Any] = []
    soft: list[Any] = []
    for number, component in enumerate(components):
        weight = component.weight if exact else float(component.weight)
        (hard if component.hard else soft).append(
            _Term(deltas[id(component)], weight, number)
            if id(component) in deltas
            else (_ExactTerm if exact else _RecomputedTerm)(component, weight, number, trial)
        )
    return _SumPricer(_sum(hard), _sum(soft), trial)


def _sum(terms: list[Any]) -> Any:
    return reduce(_Sum, terms) if terms else _Nothing()
