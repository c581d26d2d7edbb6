"""The moves that lead from a state to its neighbors."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from easylocal.arguments import check_number
from easylocal.errors import InputError
from easylocal.model.components import DeltaCost
from easylocal.model.cost import Cost
from easylocal.model.state_manager import StateManager, component_cost, weigh

__all__ = ["NO_SCAN", "NeighborhoodExplorer", "NeighborhoodUnion", "UnionMove", "overrides"]

State = TypeVar("State")
Move = TypeVar("Move")

NO_SCAN = (
    "The moves of destroy and repair can be drawn but not listed, so they cannot be scanned. "
    "Use a runner that draws moves, such as SimulatedAnnealing, LateAcceptance, GreatDeluge, "
    "HillClimbing, RandomKicker, or TabuSearch with a sample."
)


class NeighborhoodExplorer(ABC, Generic[State, Move]):
    """One kind of move. Write `moves` and `apply`; every other method has a default.

    A component without an entry in `deltas` is priced by making the move on a copy.
    """

    exact_cutoff: bool = True
    """False tells the move tester that `price` gives up on a guess, and may miss a good move."""

    can_scan: bool = True
    """False for an explorer whose moves can only be drawn, so that nobody calls `moves`."""

    def __init__(
        self, manager: StateManager[State], deltas: Iterable[DeltaCost[State, Move]] = ()
    ) -> None:
        name = type(self).__name__
        if not isinstance(manager, StateManager):
            raise InputError(f"{name} takes the StateManager first, not {manager!r}.")
        if not isinstance(deltas, Iterable):
            raise InputError(f"{name}: deltas is {deltas!r}. Pass a list of DeltaCost objects.")
        self.manager = manager
        self.deltas = list(deltas)
        unpriced = {id(component) for component in manager.components}
        for delta in self.deltas:
            if not isinstance(delta, DeltaCost):
                raise InputError(f"{name}: deltas holds {delta!r}. Pass DeltaCost objects.")
            if id(delta.component) not in unpriced:
                raise InputError(
                    f"{name}: {type(delta).__name__} prices a {type(delta.component).__name__} "
                    "that is not the manager's, or has a delta already. "
                    "Give each delta its own item of manager.components."
                )
            unpriced.remove(id(delta.component))

    @abstractmethod
    def moves(self, state: State) -> Iterator[Move]:
        """Yield every move that can be made in `state`."""

    @abstractmethod
    def apply(self, state: State, move: Move) -> None:
        """Make `move`, changing `state` in place."""

    def random_move(self, state: State, rng: np.random.Generator) -> Move | None:
        """Draw a move, or return None if there is none. The default walks `moves` twice."""
        count = 0
        for _ in self.moves(state):
            count += 1
        if count == 0:
            return None
        remaining = rng.integers(count)
        for move in self.moves(state):
            if remaining == 0:
                return move
            remaining -= 1
        return None

    def first_move(self, state: State) -> Move | None:
        """With `next_move`, a cursor that scans use in place of `moves`. None means no move."""
        for move in self.moves(state):
            return move
        return None

    def next_move(self, state: State, move: Move) -> Move | None:
        """Return the move that `moves` yields after `move`, or None after the last."""
        moves = iter(self.moves(state))
        return next((next(moves, None) for earlier in moves if earlier == move), None)

    def prepare(self, state: State, rng: np.random.Generator) -> None:
        """Make `state` ready, in place, whenever a runner starts on it. This runs in Python."""

    def price(self, state: State, move: Move, cutoff: float) -> float | Cost:
        """Return the weighted change that `move` makes to the whole cost.

        Override this where one computation prices all components. Return a number if only soft
        components change, or else a `Cost`. The caller has no use for a soft change above
        `cutoff`, so return `math.inf` once that is certain. Leave `state` as it is.
        """
        after = copy.deepcopy(state)
        self.apply(after, move)
        deltas = {id(delta.component): delta for delta in self.deltas}
        changes = [
            deltas[id(component)].delta(state, move)
            if id(component) in deltas
            else component_cost(component, after) - component_cost(component, state)
            for component in self.manager.components
        ]
        return weigh(self.manager.components, changes)

    def tabu_key(self, state: State, move: Move) -> object:
        """Return what `move` would bring about, as a number, a string or a tuple of those.

        Tabu search bans a move while this key equals the `banned_key` of a recent move.
        """
        return move

    def banned_key(self, state: State, move: Move) -> object:
        """Return the `tabu_key` that making `move` bans. `state` is the one before the move.

        The default suits a move that undoes itself, such as a swap.
        """
        return self.tabu_key(state, move)

    def related(self, state: State, previous: Move, move: Move) -> bool:
        """Say whether `move` may follow `previous`, which led to `state`, in a kick."""
        return move != previous

    def __or__(self, other: "NeighborhoodExplorer[State, Any]") -> "NeighborhoodUnion[State]":
        if not isinstance(other, NeighborhoodExplorer):
            return NotImplemented
        # A union counts once per member, so that a | b | c gives each a third.
        sizes = [len(e.members) if isinstance(e, NeighborhoodUnion) else 1 for e in (self, other)]
        return NeighborhoodUnion([self, other], weights=sizes)


class UnionMove(NamedTuple):
    """A move of the union's member at position `member`."""

    member: int
    move: Any


class NeighborhoodUnion(NeighborhoodExplorer[State, UnionMove]):
    """The moves of all `members`. A random move comes from a member drawn by `weights`."""

    def __init__(
        self,
        members: Sequence[NeighborhoodExplorer[State, Any]],
        weights: Sequence[float] | None = None,
    ) -> None:
        weights = [1] * len(members) if weights is None else weights
        if not members or not all(isinstance(m, NeighborhoodExplorer) for m in members):
            raise InputError(f"A union takes a list of explorers, not {members!r}.")
        if any(member.manager is not members[0].manager for member in members):
            raise InputError("The explorers of a union must be built on the same StateManager.")
        if len(weights) != len(members):
            raise InputError(
                f"weights is {weights!r}. Give one to each of the {len(members)} neighborhoods."
            )
        for weight in weights:
            check_number("each of a union's weights", weight, above=0)
        super().__init__(members[0].manager)
        self.members: list[NeighborhoodExplorer[State, Any]] = []
        self.weights: list[float] = []
        for member, weight in zip(members, weights, strict=True):
            share = weight / sum(weights)
            if isinstance(member, NeighborhoodUnion):
                self.members += member.members
                self.weights += [share * inner for inner in member.weights]
            else:
                self.members.append(member)
                self.weights.append(share)

    @property
    def can_scan(self) -> bool:  # type: ignore[override]
        return all(member.can_scan for member in self.members)

    def moves(self, state: State) -> Iterator[UnionMove]:
        for position, member in enumerate(self.members):
            for move in member.moves(state):
                yield UnionMove(position, move)

    def apply(self, state: State, move: UnionMove) -> None:
        self.members[move.member].apply(state, move.move)

    def random_move(self, state: State, rng: np.random.Generator) -> UnionMove | None:
        count = len(self.members)
        for position in rng.choice(count, count, replace=False, p=self.weights).tolist():
            if (move := self.members[position].random_move(state, rng)) is not None:
                return UnionMove(position, move)
        return None

    def prepare(self, state: State, rng: np.random.Generator) -> None:
        for member in self.members:
            member.prepare(state, rng)

    def price(self, state: State, move: UnionMove, cutoff: float) -> float | Cost:
        return self.members[move.member].price(state, move.move, cutoff)


def overrides(explorer: NeighborhoodExplorer[Any, Any], method: str) -> bool:
    """Say whether `explorer` has its own version of an optional method."""
    return getattr(type(explorer), method) is not getattr(NeighborhoodExplorer, method)
