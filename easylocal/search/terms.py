"""The terms of a price, one for each component. They are folded into pairs, which compile."""

from functools import reduce
from typing import Any

from easylocal.model import CostComponent
from easylocal.model.state_manager import component_cost
from easylocal.search.snapshot import Snapshot

__all__ = [
    "ExactTerm",
    "Nothing",
    "NotingTerm",
    "RecomputedTerm",
    "Term",
    "in_agreement",
    "sum_of",
    "without_residue",
]

_RESIDUE = 1e-9
_COARSE_RESIDUE = 1e-4  # which covers single precision, where no true violation can be mistaken
_LAST_DIGITS = 1e-15


class Term:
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

    def recomputed(self) -> float:
        """Return the weighted cost after the latest move, as far as it came from `cost`."""
        return 0.0

    def cost_after(self, at: Snapshot, move: Any) -> Any:
        before = at.parts[self._number]
        return before + without_residue(before, self._unweighted(at, move))


class RecomputedTerm(Term):
    """A weighted component that has no DeltaCost: its cost after the move, less its cost now."""

    def __init__(
        self, component: CostComponent[Any], weight: float, number: int, trial: Any
    ) -> None:
        self._component = component
        self._weight = weight
        self._number = number
        self._trial = trial
        self._before = self._after = 0.0
        self._before_version = -1

    def note_cost(self, at: Snapshot) -> None:
        if self._before_version != at.version:
            self._before = 1.0 * self._component.cost(at.state)
            self._before_version = at.version

    def recomputed(self) -> float:
        return self._weight * self._after

    def cost_after(self, at: Snapshot, move: Any) -> Any:
        after = 1.0 * self._component.cost(self._trial.state_after(at))
        self._after = float(after)
        return after

    def _unweighted(self, at: Snapshot, move: Any) -> Any:
        self.note_cost(at)
        return self.cost_after(at, move) - self._before


class ExactTerm(RecomputedTerm):
    """The same for integers too large for floats, which only Python can hold."""

    def _unweighted(self, at: Snapshot, move: Any) -> Any:
        after = component_cost(self._component, self._trial.state_after(at))
        return after - component_cost(self._component, at.state)


class NotingTerm:
    """A hard term that leaves its component's cost after the move in `noted`, for the penalties."""

    def __init__(self, term: Any, weight: float, number: int, noted: Any) -> None:
        self._term = term
        self._weight = weight
        self._number = number
        self._noted = noted

    def note_cost(self, at: Snapshot) -> None:
        self._term.note_cost(at)

    def recomputed(self) -> Any:
        return self._term.recomputed()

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

    def recomputed(self) -> Any:
        return self._first.recomputed() + self._second.recomputed()

    def change(self, at: Snapshot, move: Any) -> Any:
        return self._first.change(at, move) + self._second.change(at, move)

    def tally(self, at: Snapshot, move: Any) -> None:
        self._first.tally(at, move)
        self._second.tally(at, move)


class Nothing:
    """An empty sum, or no trial copy."""

    def note_cost(self, at: Snapshot) -> None:
        pass

    def state_after(self, at: Snapshot) -> Any:
        return at.state

    def recomputed(self) -> float:
        return 0.0

    def change(self, at: Snapshot, move: Any) -> float:
        return 0.0

    def tally(self, at: Snapshot, move: Any) -> None:
        pass

    def make(self, at: Snapshot, move: Any) -> None:
        pass


def without_residue(before: float, change: float) -> float:
    """Return `change`, or all of `before` if what it would leave is a rounding error."""
    after = before + change
    is_residue = -_COARSE_RESIDUE * max(before, 1.0) < after < _RESIDUE * before and after % 1 != 0
    return float(-before if is_residue else change)


def in_agreement(before: float, change: float, recomputed: float) -> float:
    """Return `change`, rounded so that it leaves 0 just if the `recomputed` violations are 0."""
    after = before + change
    if (after > 0) == (recomputed > 0) and after >= 0:
        return change
    if not abs(after - recomputed) < _COARSE_RESIDUE * max(before, 1.0) or recomputed < 0:
        return change  # a wrong delta is for the audit to find
    return max(recomputed, _LAST_DIGITS * before) - before if recomputed > 0 else -before


def sum_of(terms: list[Any]) -> Any:
    return reduce(_Sum, terms) if terms else Nothing()
