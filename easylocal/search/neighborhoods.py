"""An explorer as a run uses it. A union is folded into nested pairs, which compile."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from easylocal.backend.primitives import fingerprint
from easylocal.model import Cost, NeighborhoodExplorer, NeighborhoodUnion, overrides
from easylocal.moves import DestroyAndRepair, Outcome, Rebuild
from easylocal.moves.destroy_and_repair import draw_seed
from easylocal.moves.ready_made import ReadyMadeMoves
from easylocal.search.adaptation import Adaptation, OperatorHistory
from easylocal.search.pricing import build_pricer
from easylocal.search.snapshot import Snapshot
from easylocal.search.trials import KeptTrial

__all__ = ["build_neighborhood", "check_state", "members_of"]


class _Single:
    """One explorer. Its `number` keeps its tabu keys apart from those of other members."""

    def __init__(self, explorer: NeighborhoodExplorer[Any, Any], pricer: Any, number: int) -> None:
        self._explorer = explorer
        self._pricer = pricer
        self._number = number

    def moves(self, state: Any) -> Iterator[Any]:
        yield from self._explorer.moves(state)

    def random_move(self, state: Any, rng: np.random.Generator) -> Any:
        return self._explorer.random_move(state, rng)

    def price(self, at: Snapshot, move: Any, cutoff: float) -> Cost:
        return self._pricer.price(at, move, cutoff)  # type: ignore[no-any-return]

    def tally(self, at: Snapshot, move: Any) -> None:
        self._pricer.tally(at, move)

    def apply(self, at: Snapshot, move: Any) -> None:
        self._explorer.apply(at.state, move)

    def reward(self, move: Any, outcome: Outcome) -> None:
        pass

    def tabu_key(self, state: Any, move: Any) -> int:
        return fingerprint(self._explorer.tabu_key(state, move), self._number)

    def banned_key(self, state: Any, move: Any) -> int:
        return fingerprint(self._explorer.banned_key(state, move), self._number)

    def related(self, state: Any, previous: Any, move: Any) -> bool:
        return self._explorer.related(state, previous, move)


class _Cursor(_Single):
    """An explorer that scans by `first_move` and `next_move`."""

    def moves(self, state: Any) -> Iterator[Any]:
        move = self._explorer.first_move(state)
        while move is not None:
            yield move
            move = self._explorer.next_move(state, move)


class _Rebuilding(_Single):
    """A DestroyAndRepair, whose operators are chosen by how they have done so far."""

    def __init__(
        self,
        explorer: DestroyAndRepair[Any],
        pricer: Any,
        number: int,
        trial: KeptTrial,
        histories: list[OperatorHistory],
    ) -> None:
        super().__init__(explorer, pricer, number)
        self._trial = trial
        self._destroy, self._repair = histories

    def random_move(self, state: Any, rng: np.random.Generator) -> Any:
        return Rebuild(self._destroy.choose(rng), self._repair.choose(rng), draw_seed(rng))

    def apply(self, at: Snapshot, move: Any) -> None:
        self._trial.apply(at, move)

    def reward(self, move: Any, outcome: Outcome) -> None:
        self._destroy.reward(move.destroy, outcome)
        self._repair.reward(move.repair, outcome)


class _Pair:
    """Two neighborhoods. A move is (move, None) from the first, or (None, move) from the second."""

    def __init__(self, first: Any, second: Any, first_share: float) -> None:
        self._first = first
        self._second = second
        self._first_share = first_share

    def moves(self, state: Any) -> Iterator[Any]:
        for first in self._first.moves(state):
            yield first, None
        for second in self._second.moves(state):
            yield None, second

    def random_move(self, state: Any, rng: np.random.Generator) -> Any:
        use_first = rng.random() < self._first_share
        for _ in range(2):  # if one side is empty, try the other
            if use_first:
                first = self._first.random_move(state, rng)
                if first is not None:
                    return first, None
            else:
                second = self._second.random_move(state, rng)
                if second is not None:
                    return None, second
            use_first = not use_first
        return None

    def price(self, at: Snapshot, move: Any, cutoff: float) -> Any:
        if move[0] is not None:
            return self._first.price(at, move[0], cutoff)
        return self._second.price(at, move[1], cutoff)

    def tally(self, at: Snapshot, move: Any) -> None:
        if move[0] is not None:
            self._first.tally(at, move[0])
        else:
            self._second.tally(at, move[1])

    def apply(self, at: Snapshot, move: Any) -> None:
        if move[0] is not None:
            self._first.apply(at, move[0])
        else:
            self._second.apply(at, move[1])

    def reward(self, move: Any, outcome: Outcome) -> None:
        if move[0] is not None:
            self._first.reward(move[0], outcome)
        else:
            self._second.reward(move[1], outcome)

    def tabu_key(self, state: Any, move: Any) -> Any:
        if move[0] is not None:
            return self._first.tabu_key(state, move[0])
        return self._second.tabu_key(state, move[1])

    def banned_key(self, state: Any, move: Any) -> Any:
        if move[0] is not None:
            return self._first.banned_key(state, move[0])
        return self._second.banned_key(state, move[1])

    def related(self, state: Any, previous: Any, move: Any) -> Any:
        if previous[0] is not None and move[0] is not None:
            return self._first.related(state, previous[0], move[0])
        if previous[1] is not None and move[1] is not None:
            return self._second.related(state, previous[1], move[1])
        return True


def members_of(explorer: NeighborhoodExplorer[Any, Any]) -> list[NeighborhoodExplorer[Any, Any]]:
    return explorer.members if isinstance(explorer, NeighborhoodUnion) else [explorer]


def check_state(explorer: NeighborhoodExplorer[Any, Any], state: Any) -> None:
    """Raise an InputError if `explorer` has ready-made moves that do not suit `state`."""
    for member in members_of(explorer):
        if isinstance(member, ReadyMadeMoves):
            member.check_state(state)


def build_neighborhood(
    explorer: NeighborhoodExplorer[Any, Any],
    start: Snapshot,
    adaptation: Adaptation,
    *,
    exact: bool,
    noted: Any = None,
) -> Any:
    """Return the object through which one run uses `explorer`. `build_pricer` has the options."""
    check_state(explorer, start.state)
    weights = explorer.weights if isinstance(explorer, NeighborhoodUnion) else [1.0]
    neighborhood: Any = None
    for number, member in enumerate(members_of(explorer)):
        single: _Single
        if isinstance(member, DestroyAndRepair):
            trial, histories = KeptTrial(member, start), adaptation.histories_of(member, number)
            pricer = build_pricer(member, start, exact=exact, trial=trial, noted=noted)
            single = _Rebuilding(member, pricer, number + 1, trial, histories)
        else:
            pricer = build_pricer(member, start, exact=exact, noted=noted)
            kind = _Cursor if overrides(member, "next_move") else _Single
            single = kind(member, pricer, number + 1)
        share = sum(weights[:number]) / sum(weights[: number + 1])
        neighborhood = _Pair(neighborhood, single, share) if number else single
    return neighborhood
