"""Running the same moves in Python and as machine code, to compare and to time them."""

from typing import Any

import numpy as np

from easylocal.backend import Backend, Clock
from easylocal.errors import CompileError
from easylocal.model import Cost, NeighborhoodExplorer, overrides
from easylocal.model.cost import FORBIDDEN
from easylocal.model.state_manager import component_cost, weigh
from easylocal.objects import clone, difference
from easylocal.observers.formatting import cost_text
from easylocal.search import Deadline, Run
from easylocal.search.neighborhoods import members_of
from easylocal.testing.failure import StateGuard, failure
from easylocal.testing.tolerance import is_close

__all__ = ["BackendChecker"]

_TIMED_SECONDS = 0.05
_WALK = 5


class _Log:
    """The keys and the price of each move met."""

    def __init__(self, size: int) -> None:
        self.keys = np.zeros((size, 2), dtype=np.int64)
        self.prices = np.zeros((size, 2))
        self.count = 0

    def price(self, run: Run[Any, Any], move: Any) -> Cost:
        change = run.price(move)
        if self.count < len(self.keys):
            self.keys[self.count, 0] = run.tabu_key(move)
            self.keys[self.count, 1] = run.banned_key(move)
            self.prices[self.count, 0] = change.violations
            self.prices[self.count, 1] = change.soft
            self.count += 1
        return change


def _survey(run: Run[Any, Any], log: _Log, scans: int, draws: int, walk: int) -> None:
    """Price `scans` moves in order and `draws` random ones, and make the last `walk` of those.

    One function serves all purposes, as each other would be compiled on its own.
    """
    while run.evaluations < scans and not run.stopped:
        before = run.evaluations
        for move in run.moves():
            log.price(run, move)
            if run.evaluations == scans:
                break
        if run.evaluations == before:
            return
    while draws > 0 and not run.stopped:
        drawn = run.random_move()
        change = log.price(run, drawn)
        if draws <= walk and change < FORBIDDEN:
            run.apply(drawn, change)
            if scans and _is_empty(run):  # random_move need not cope with that
                return
        draws -= 1


def _is_empty(run: Run[Any, Any]) -> bool:
    for _ in run.moves():
        return False
    return True


class _RecordingRun(Run[Any, Any]):
    """Remembers each move with the state it was priced in, which only Python can."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.states = [clone(self.state)]
        self.met: list[tuple[Any, Any]] = []

    def price(self, move: Any, cutoff: Cost = FORBIDDEN) -> Cost:
        if len(self.states) <= self.moves_made:
            self.states.append(clone(self.state))
        self.met.append((self.states[-1], _unwrap(move)))
        return super().price(move, cutoff)


class BackendChecker:
    """Drives one explorer, or a union, just as a runner does."""

    def __init__(self, explorer: NeighborhoodExplorer[Any, Any], name: str, backend: Backend):
        self._explorer = explorer
        self._name = name
        self._backend = backend
        self._kernel = backend.kernel(_survey, user=id(explorer))

    def compare(self, state: Any, count: int, seed: int, precision: float) -> None:
        """Check that both back ends meet the same moves at the same prices, and end alike."""
        at = StateGuard(state)
        # The default random_move is not under test, and takes two scans for each draw.
        has_own_draws = all(overrides(one, "random_move") for one in members_of(self._explorer))
        scans = count if self._explorer.can_scan else 0
        counts = scans, (count if has_own_draws else 0) + _WALK, _WALK
        reference = _RecordingRun(*self._arguments(state, seed))
        run: Run[Any, Any] = Run(*self._arguments(state, seed))
        expected, found = _Log(2 * count + _WALK), _Log(2 * count + _WALK)
        if run.is_exact:
            too_large = "would overflow the 53 bits that compiled code sums in"
            self._kernel.fall_back(CompileError(f"A cost of {run.cost} {too_large}."))
        call = self._kernel.bind(run, found, *counts)
        if not self._kernel.is_compiled:
            return
        with at.watching(f"In Python, {self._name}"):
            _survey(reference, expected, *counts)
        with at.watching(f"Compiled, {self._name}"):
            call()
        if not self._kernel.is_compiled:
            return
        fault = f"The back ends disagree on {self._name}."
        size = sum(map(abs, reference.cost))
        for row, (before, move) in enumerate(reference.met):
            if row >= found.count or (expected.keys[row] != found.keys[row]).any():
                fault += " Compiled code meets another move, or gives it another tabu key."
                raise failure(fault, before, move)
            ones, others = expected.prices[row].tolist(), found.prices[row].tolist()
            pairs = zip(ones, others, strict=True)
            if not all(is_close(a, b, size + min(abs(a), abs(b)), precision) for a, b in pairs):
                raise failure(
                    f"{fault} docs/compiling.md lists where the back ends can differ.",
                    before,
                    move,
                    components=", ".join(
                        type(c).__name__ for c in self._explorer.manager.components
                    ),
                    python=cost_text(ones[1], ones[0]),
                    compiled=cost_text(others[1], others[0]),
                )
        if change := difference(reference.state, run.state, precision):
            made = ", ".join(str(move) for _, move in reference.met[sum(counts[:2]) - _WALK :])
            raise at.failure(
                f"{fault} Their apply differs.", moves=made, python_then_compiled=change
            )

    def speed(self, state: Any, *, scanning: bool) -> float:
        """Return the moves that are priced in a second, in order or at random."""
        clock, endless = Clock(), 2**62
        run: Run[Any, Any] = Run(*self._arguments(state, 0, Deadline(clock, _TIMED_SECONDS)))
        counts = (endless, 0, 0) if scanning else (0, endless, 0)
        call = self._kernel.bind(run, _Log(0), *counts)
        with StateGuard(state).watching(self._name):
            clock.set(0)
            call()
            seconds = clock.elapsed()
        return run.evaluations / seconds

    def _arguments(self, state: Any, seed: int, deadline: Deadline | None = None) -> Any:
        components = self._explorer.manager.components
        parts = [component_cost(component, state) for component in components]
        rng = np.random.Generator(np.random.SFC64(seed))
        cost = weigh(components, parts)
        return self._explorer, clone(state), cost, parts, rng, deadline or Deadline(Clock())


def _unwrap(move: Any) -> Any:
    """Return the member's move within a union's, which is nested pairs with one side None."""
    while type(move) is tuple and len(move) == 2 and any(side is None for side in move):
        move = move[move[0] is None]
    return move
