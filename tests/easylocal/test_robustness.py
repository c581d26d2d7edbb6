"""What happens to a plug-in that is unusual, or wrong."""

import math
import traceback
from typing import NamedTuple

import numpy as np
import pytest

from easylocal import (
    CompileError,
    CostComponent,
    CostError,
    DeltaCost,
    FallbackWarning,
    HillClimbing,
    MultiStart,
    NeighborhoodExplorer,
    SimulatedAnnealing,
    StateManager,
    SteepestDescent,
    TabuSearch,
    TokenRing,
)
from tests.easylocal.line import Height, Line, Steps
from tests.easylocal.tour import salesman

both_back_ends = pytest.mark.parametrize("backend", ["python", "compiled"])
RUNNERS = [HillClimbing, SteepestDescent, TabuSearch, SimulatedAnnealing]


def descend(explorer, backend="auto", **options):
    solver = TokenRing(explorer.manager, [SteepestDescent(explorer)])
    return solver.solve(backend=backend, **options)


@pytest.mark.parametrize("runner", RUNNERS)
def test_no_move_at_all_is_a_stop_reason(runner):
    for explorer in (Steps(Line([7])), salesman(1)[1]):  # the second cannot draw from nothing
        solver = MultiStart(explorer.manager, runner(explorer | explorer))
        result = solver.solve(max_evaluations=100, backend="python")
        assert (result.stop_reason, result.evaluations) == ("empty_neighborhood", 0)


def test_no_move_at_all_in_compiled_code():
    explorer = Steps(Line([7]))
    assert descend(explorer, "compiled").stop_reason == "empty_neighborhood"
    climb = TokenRing(explorer.manager, [HillClimbing(explorer)])
    assert climb.solve(backend="compiled").stop_reason == "empty_neighborhood"


@pytest.mark.parametrize("runner", RUNNERS)
def test_one_move_beside_an_empty_neighborhood(runner):
    manager = Line([1, 0])
    union = Steps(manager, reach=0) | Steps(manager)
    assert TokenRing(manager, [runner(union, max_idle=3)]).solve(backend="python").cost == 0


@both_back_ends
@pytest.mark.parametrize(
    "heights", [[0.3, -0.1, -0.7, 0.0], [-1, -5, -9, 0], [3e-15, 2e-15, 1e-15, 1]]
)
def test_float_and_negative_costs(backend, heights):
    result = descend(Steps(Line(heights)), backend)
    assert result.cost == heights[2]
    assert type(result.cost) is type(heights[2])


@both_back_ends
@pytest.mark.parametrize("heights", [[math.nan, 1], [2, 1, math.nan]])
def test_nan_is_an_error_that_names_the_component(backend, heights):
    with pytest.raises(CostError, match=r"Height.*NaN"):
        descend(Steps(Line(heights)), backend)


def test_integers_too_large_for_machine_code_stay_exact_in_python():
    for base in (2**60, 2**70):
        explorer = Steps(Line([base + 2, base + 1, base, base + 1]))
        with pytest.warns(FallbackWarning, match="overflow"):
            assert descend(explorer).cost == base
        with pytest.raises(CompileError, match="overflow"):
            descend(explorer, "compiled")


class Squared(Height):
    def cost(self, state):
        return self.heights[state.at] * self.heights[state.at]


@both_back_ends
@pytest.mark.filterwarnings("ignore:overflow")
def test_an_integer_that_overflows_midway_is_an_error(backend):
    with pytest.raises(CostError, match=r"Squared.*overflow"):
        descend(Steps(Line([0, 0], Squared([1, 3_100_000_000]))), backend)


class Rise(DeltaCost):
    def __init__(self, component, error=0, divisor=1):
        super().__init__(component)
        self.error = error
        self.divisor = divisor

    def delta(self, state, move):
        if self.divisor < 0:
            raise ValueError("the divisor is negative")
        heights = self.component.heights
        return (heights[move.to] - heights[state.at]) // self.divisor + self.error


class Depth(Height):
    pass


def with_deltas(heights=(3, 2, 1), **fault):
    manager = Line([3, 2, 1], Depth(heights))
    return Steps(manager, [Rise(manager.components[0]), Rise(manager.components[1], **fault)])


@both_back_ends
@pytest.mark.parametrize("error", [1, -9])  # with -9, the descent would never end
def test_a_wrong_delta_is_an_error_that_names_only_its_component(backend, error):
    with pytest.raises(CostError, match=r"^Depth \(priced by Rise.delta\)"):
        descend(with_deltas(error=error), backend)


@both_back_ends
@pytest.mark.parametrize(
    ("fault", "kind", "source"),
    [
        ({"divisor": -1}, ValueError, "raise ValueError"),
        ({"heights": (3, 2)}, IndexError, "heights[move.to]"),
    ],
)
def test_an_exception_keeps_its_place(backend, fault, kind, source):
    with pytest.raises(kind) as error:
        descend(with_deltas(**fault), backend)
    place = traceback.extract_tb(error.tb)[-1]
    assert (place.filename, place.name) == (__file__, "delta")
    assert source in place.line


def test_a_division_by_zero_in_compiled_code_has_a_place():
    explorer = with_deltas(divisor=0)
    explorer.manager.components[1].heights = [3, 2, 1]  # NumPy's integers would give 0
    with pytest.raises(ZeroDivisionError) as error:
        descend(explorer, "compiled")
    assert "// self.divisor" in traceback.extract_tb(error.tb)[-1].line


class Bag:
    def __init__(self, items):
        self.items = items


class Lower(NamedTuple):
    i: int


class Total(CostComponent):
    def cost(self, state):
        return abs(state.items[0]) + abs(state.items[1])


class Bags(StateManager):
    def __init__(self, items):
        super().__init__([Total()])
        self.items = items

    def random_state(self, rng):
        return Bag(self.items)


class Lowerings(NeighborhoodExplorer):
    def moves(self, state):
        for i in range(2):
            yield Lower(i)

    def apply(self, state, move):
        state.items[move.i] -= 1


class Rebindings(Lowerings):
    def apply(self, state, move):
        state.items = state.items - (np.arange(2) == move.i)


@pytest.mark.parametrize(
    ("items", "explorer"),
    [([3, 2], Lowerings), (np.array([3, 2]), Rebindings), ({0: 3, 1: 2}, Lowerings)],
)
def test_states_of_lists_dicts_and_replaced_arrays(items, explorer):
    manager = Bags(items)
    runner = TabuSearch(explorer(manager), tenure=0, max_idle=3)
    result = MultiStart(manager, runner, max_rounds=2).solve(backend="compiled")
    assert (result.state.items[0], result.state.items[1]) == (0, 0)
    assert (items[0], items[1]) == (3, 2)


@both_back_ends
@pytest.mark.parametrize("limit", ["time_limit", "max_evaluations"])
def test_a_limit_of_zero_returns_the_first_state(backend, limit):
    result = descend(Steps(Line([3, 2, 1])), backend, **{limit: 0})
    assert (result.cost, result.evaluations, result.stop_reason) == (3, 0, limit)


def test_an_idle_limit_of_zero_takes_no_step():
    manager = Line([1, 0])
    solver = TokenRing(manager, [HillClimbing(Steps(manager), max_idle=0)])
    assert solver.solve(backend="python").evaluations == 0
