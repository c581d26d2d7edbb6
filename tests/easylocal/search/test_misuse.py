"""Each way to get one of the four methods wrong gives an error that names the method."""

import itertools
from typing import NamedTuple

import numpy as np
import pytest

from easylocal import (
    CostError,
    DeltaCost,
    HillClimbing,
    InputError,
    Solver,
    SteepestDescent,
    TokenRing,
)
from tests.easylocal.bits import Bits, Count, Flips, Manager, descent

pytestmark = pytest.mark.filterwarnings("ignore::easylocal.FallbackWarning")


class Flip(NamedTuple):
    item: int


class ReturnsNew(Flips):
    def apply(self, state, move):
        x = state.x.copy()
        x[move] ^= 1
        return Bits(x)


class ChangesACopy(Flips):
    def apply(self, state, move):
        x = state.x.copy()
        x[move] ^= 1


class Yields(Flips):
    def apply(self, state, move):
        state.x[move] ^= 1
        yield state


class ForgetsToYield(Flips):
    def moves(self, state):
        list(range(12))


class ReturnsOne(Flips):
    def moves(self, state):
        return Flip(3)

    def apply(self, state, move):
        state.x[move.item] ^= 1


class ReusesAMove(Flips):
    def moves(self, state):
        move = [0]
        for move[0] in range(12):
            yield move

    def apply(self, state, move):
        state.x[move[0]] ^= 1


class TriesInPlace(Flips):
    def moves(self, state):
        for item in range(12):
            state.x[item] ^= 1
            yield item


class UsesUp(Flips):
    def __init__(self, manager):
        super().__init__(manager)
        self.items = itertools.chain(range(12))

    def moves(self, state):
        return self.items


class FlipDelta(DeltaCost):
    def delta(self, state, move):
        return 1 - 2 * state.x[move]


@pytest.mark.parametrize("backend", ["python", "auto"])
@pytest.mark.parametrize(
    ("explorer", "message"),
    [
        (ReturnsNew, "ReturnsNew.apply returns a new state"),
        (lambda m: ReturnsNew(m, [FlipDelta(m.components[0])]), "ReturnsNew.apply returns a new"),
        (ChangesACopy, "ChangesACopy.apply leaves the state as it is"),
        (Yields, "Yields.apply has a yield"),
        (ForgetsToYield, "ForgetsToYield.moves returns None"),
        (ReturnsOne, "ReturnsOne.moves returns Flip"),
        (ReusesAMove, "ReusesAMove.moves yields one object again"),
        (TriesInPlace, r"TriesInPlace.moves changes the state: state.x\[0\]"),
        (UsesUp, "UsesUp.moves reads the iterator UsesUp.items"),
    ],
)
def test_a_misused_explorer_is_named(explorer, message, backend):
    with pytest.raises((InputError, CostError), match=message):
        descent(explorer=explorer).solve(backend=backend, max_evaluations=500)


class Sorting(Count):
    def cost(self, state):
        cost = state.x.sum()
        state.x[:] = np.roll(state.x, 1)
        state.x[0] = 1
        return cost


class Noisy(Count):
    calls = itertools.count()

    def cost(self, state):
        return state.x.sum() - next(self.calls)


@pytest.mark.parametrize(
    ("component", "message"),
    [(Sorting, "Sorting.cost changes the state"), (Noisy, "Noisy.cost gives .* for one state")],
)
def test_a_misused_component_is_named(component, message):
    with pytest.raises((InputError, CostError), match=message):
        descent(Manager([component()])).solve(backend="python", max_evaluations=500)


def test_a_builder_that_returns_nothing_is_named():
    class Forgetful(Manager):
        def random_state(self, rng):
            Bits(rng.integers(0, 2, 12))

    with pytest.raises(CostError, match=r"Forgetful\.random_state built None"):
        descent(Forgetful([Count()])).solve(backend="python")


def test_a_solver_that_returns_a_bare_state_is_named():
    class Bare(Solver):
        def improve(self, search, start):
            return start.state

    with pytest.raises(InputError, match=r"Bare\.improve returned a Bits"):
        Bare(Manager([Count()])).solve()


def test_moves_that_change_nothing_in_this_state_are_no_misuse():
    class Swaps(Flips):
        def apply(self, state, move):
            state.x[move], state.x[move - 1] = state.x[move - 1], state.x[move]

    manager = Manager([Count()])
    solver = TokenRing(manager, [HillClimbing(Swaps(manager), max_idle=20)])
    assert solver.solve(initial=Bits(np.ones(12, int)), backend="python").cost == 12


def test_an_apply_that_changes_nothing_gets_a_warning_and_the_search_goes_on():
    manager = Manager([Count()])
    solver = TokenRing(manager, [SteepestDescent(kind(manager)) for kind in (ChangesACopy, Flips)])
    with pytest.warns(UserWarning, match=r"ChangesACopy\.apply leaves the state as it is"):
        assert solver.solve(backend="python").cost == 0


def test_an_endless_iterator_is_not_used_up():
    class Counting(Flips):
        def moves(self, state):
            next(self.scans)
            yield from np.flatnonzero(state.x)

    manager = Manager([Count()])
    explorer = Counting(manager)
    explorer.scans = itertools.count()
    assert TokenRing(manager, [SteepestDescent(explorer)]).solve(backend="python").cost == 0


def test_moves_of_none_are_not_taken_for_an_empty_neighborhood():
    class Nothing(Flips):
        def moves(self, state):
            yield None

    manager = Manager([Count()])
    with pytest.raises(InputError, match=r"Nothing\.moves yields None"):
        TokenRing(manager, [HillClimbing(Nothing(manager))]).solve(backend="python")


@pytest.mark.parametrize(
    ("built", "message"), [(5, r"Up\.apply cannot change"), (Bits, "random_state built <class")]
)
def test_a_state_that_cannot_be_changed_or_copied_is_named(built, message):
    class Fixed(Manager):
        def random_state(self, rng):
            return built

    class Itself(Count):
        def cost(self, state):
            return state

    class Up(Flips):
        def apply(self, state, move):
            state += move

    with pytest.raises((InputError, CostError), match=message):
        descent(Fixed([Itself()]), Up).solve(backend="python")


class Grid:
    def __init__(self, x):
        self.x, self.rows = x, x.reshape(3, 4)


class RelinkingGrid(Grid):
    def __deepcopy__(self, memo):
        return RelinkingGrid(self.x.copy())


class ByRows(Count):
    def cost(self, state):
        return state.rows.sum()


def test_a_view_in_a_state_is_refused_unless_copies_keep_it():
    solver = descent(Manager([ByRows()]))
    with pytest.raises(InputError, match=r"state\.rows is a view of the same memory as state\.x"):
        solver.solve(initial=Grid(np.ones(12, int)), backend="python")
    for backend in ("python", "auto"):
        assert solver.solve(initial=RelinkingGrid(np.ones(12, int)), backend=backend).cost == 0


def test_a_view_in_an_instance_that_all_states_refer_to_is_no_fault():
    instance = Grid(np.ones(12, int))

    class Referring(Manager):
        def random_state(self, rng):
            state = super().random_state(rng)
            state.instance = instance
            return state

    assert descent(Referring([Count()])).solve(backend="python").cost == 0
