"""What a runner learns from run to run within a search: the weights of operators and penalties."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from easylocal.errors import InputError
from easylocal.moves import DestroyAndRepair, OperatorSelection, Outcome
from easylocal.objects import clone, stored
from easylocal.search.penalties import Penalties
from easylocal.search.result import OperatorStatistics, PenaltyStatistics

__all__ = ["Adaptation", "OperatorHistory"]

_NONE = -1


@stored("OperatorHistory", "_kind", "_names", "_selection", "_uses", "_outcomes", "_pending")
class OperatorHistory:
    """Has its own copy of `selection` choose among operators, and tells it how each has done.

    A runner does not say that it rejects a move. That shows when it draws the next one.
    """

    def __init__(
        self, kind: Literal["destroy", "repair"], names: list[str], selection: OperatorSelection
    ) -> None:
        self._kind = kind
        self._names = names
        self._selection = clone(selection)
        OperatorSelection.setup(self._selection, len(names))  # an override need not call this
        self._selection.setup(len(names))
        self._uses = np.zeros(len(names), dtype=np.int64)
        self._outcomes = np.zeros((len(names), len(Outcome)), dtype=np.int64)
        self._pending = _NONE  # the operator of the latest move, unless that was made

    def choose(self, rng: np.random.Generator) -> int:
        if self._pending != _NONE:
            self.reward(self._pending, Outcome.REJECTED)
        operator = int(self._selection.select(rng))
        if not 0 <= operator < len(self._uses):
            raise InputError("The selection chose no operator. Let select return one's number.")
        self._uses[operator] += 1
        self._pending = operator
        return operator

    def reward(self, operator: int, outcome: Outcome) -> None:
        if operator == self._pending:
            self._pending = _NONE
        self._outcomes[operator, outcome.value] += 1
        self._selection.update(operator, outcome)

    def statistics(self) -> Iterator[OperatorStatistics]:
        for operator, name in enumerate(self._names):
            counts = self._outcomes[operator].tolist()
            yield OperatorStatistics(
                name,
                self._kind,
                uses=int(self._uses[operator]),
                accepted=sum(counts) - counts[Outcome.REJECTED],
                better=counts[Outcome.BEST] + counts[Outcome.BETTER],
                best=counts[Outcome.BEST],
                weight=float(self._selection.weights[operator]),
            )


@stored("Adaptation", "_histories", "penalties")
class Adaptation:
    """Holds the weights that the runs of one runner change in place, and hand on."""

    def __init__(self) -> None:
        self.penalties: Penalties | None = None
        self._histories: dict[int, list[OperatorHistory]] = {}

    def histories_of(
        self, explorer: DestroyAndRepair[object], member: int
    ) -> list[OperatorHistory]:
        """Return the histories of the destroy and the repair operators of a union's `member`."""
        if member not in self._histories:
            self._histories[member] = [
                OperatorHistory("destroy", list(explorer.destroy), explorer.selection),
                OperatorHistory("repair", list(explorer.repair), explorer.selection),
            ]
        return self._histories[member]

    def statistics(self) -> tuple[tuple[OperatorStatistics, ...], tuple[PenaltyStatistics, ...]]:
        histories = [history for pair in self._histories.values() for history in pair]
        operators = [one for history in histories for one in history.statistics()]
        return tuple(operators), tuple(self.penalties.statistics() if self.penalties else ())
