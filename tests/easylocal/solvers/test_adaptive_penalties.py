import math
from functools import partial

import pytest
from matplotlib.figure import Figure

from easylocal import (
    AdaptivePenalties,
    BestKicker,
    DestroyAndRepair,
    FirstDescent,
    GreatDeluge,
    HillClimbing,
    InputError,
    IteratedLocalSearch,
    LateAcceptance,
    NeighborhoodExplorer,
    SimulatedAnnealing,
    SteepestDescent,
    TabuSearch,
    TokenRing,
    Trace,
    build_solver,
)
from easylocal.moves import NestedSwaps, Relocations
from tests.easylocal.moves.plain import (
    Fixed,
    Function,
    Greedy,
    Holder,
    Routing,
    path_of,
    resumed_at_each,
    take_three,
)


class Steps(NeighborhoodExplorer):
    def moves(self, state):
        yield from (step for step in (-1, 1) if 0 <= state.items + step <= 4)

    def apply(self, state, move):
        state.items += move


class OwnPrice(Steps):
    def price(self, state, move, cutoff):
        evaluate = self.manager.evaluate
        return evaluate(Holder(state.items + move)).minus(evaluate(state))


def wall():
    """Return the positions 0 to 4, of which 1 is infeasible, and 4 is cheapest but infeasible."""
    soft = Function(lambda state: [9, 7, 5, 3, 0][state.items])
    left = Function(lambda state: int(state.items == 1), hard=True)
    return Fixed(Holder(0), soft, left, Function(lambda state: int(state.items == 4), hard=True))


def moves_of(manager):
    return Relocations(manager, "items") | NestedSwaps(manager, "items")


def solve(part, evaluations, observers=(), **options):
    manager = getattr(part, "explorer", part).manager
    solver = AdaptivePenalties(manager, part, **options)
    return solver.solve(max_evaluations=evaluations, backend="python", observers=observers)


@pytest.mark.parametrize("kind", [Steps, OwnPrice])
@pytest.mark.parametrize(
    "runner",
    [
        *(HillClimbing, LateAcceptance, FirstDescent, SteepestDescent),
        *(partial(SimulatedAnnealing, hard_weight=math.inf), partial(GreatDeluge, start_level=0)),
    ],
)
def test_a_runner_crosses_infeasible_states_and_reports_a_feasible_one(runner, kind):
    manager, seen = wall(), []
    ring = TokenRing(manager, [runner(kind(manager))], max_idle_rounds=5)
    result = solve(ring, 3000, [seen.append], rate=0.05)
    assert (result.state.items, result.violations, result.cost) == (3, 0, 3)
    assert {(one.violations, one.cost) for one in seen} <= {(0, 9), (0, 5), (0, 3)}
    assert len(result.runners[0].penalties) == (2 if kind is Steps else 1)
    assert [component.weight for component in manager.components] == [1, 1, 1]


def test_without_penalties_a_climber_stays_before_them():
    manager = wall()
    assert TokenRing(manager, [HillClimbing(Steps(manager))]).solve(backend="python").cost == 9


@pytest.mark.parametrize("share", [0.2, 0.8])
def test_the_share_of_feasible_states_is_the_target(share):
    runner = TabuSearch(moves_of(Routing()), sample=10, max_idle=None)
    (penalty,) = solve(runner, 10_000, feasible_share=share, rate=0.01).runners[0].penalties
    assert (penalty.name, penalty.feasible_share) == ("Overload", pytest.approx(share, abs=0.05))


def test_each_component_has_a_weight_of_its_own():
    trace = Trace()
    result = solve(HillClimbing(moves_of(Routing(most=12))), 3000, [trace], rate=0.01)
    overload, stops = result.runners[0].penalties
    assert stops.feasible_share == 1 > overload.feasible_share
    assert overload.weight > stops.weight
    lines = trace.plot_penalties(Figure().subplots()).lines
    assert [line.get_ydata()[-1] for line in lines] == [overload.weight, stops.weight]


def test_the_unit_of_a_violation_does_not_matter():
    one, other = (solve(HillClimbing(moves_of(Routing(unit=u))), 2000) for u in (1, 2.0**-20))
    assert one.feasible
    assert one.state == other.state


@pytest.mark.parametrize("runner", [SteepestDescent, partial(LateAcceptance, max_idle=50)])
@pytest.mark.parametrize("capacity", [0, None])
def test_a_run_ends_without_a_budget_even_if_no_state_is_feasible(runner, capacity):
    manager = Routing(stops=9)
    if capacity is not None:
        manager.components[1].capacity = capacity
    result = solve(runner(moves_of(manager)), None, rate=0.1)
    assert result.stop_reason in ("local_optimum", "idle")
    assert result.feasible == (capacity is None)


def kicked():
    manager = Routing(unit=0.1, most=5)
    rebuilds = DestroyAndRepair(manager, take_three, Greedy(manager).put_back)
    runner = TabuSearch(rebuilds | Relocations(manager, "items"), sample=4, max_idle=30)
    return AdaptivePenalties(manager, TokenRing(manager, [runner], use_budget=True), rate=0.01)


def test_both_back_ends_and_a_resumed_search_take_one_path(tmp_path):
    expected = path_of(kicked().solve(max_evaluations=2000, backend="python"))
    assert path_of(kicked().solve(max_evaluations=2000, backend="compiled")) == expected
    resumed = resumed_at_each([50, 402, 1203, 2000], kicked, tmp_path, backend="python")
    assert path_of(resumed) == expected


def test_only_the_runners_within_it_are_under_penalties():
    manager = Routing(stops=9)
    moves = moves_of(manager)
    kicks = IteratedLocalSearch(manager, FirstDescent(moves), BestKicker(moves), max_rounds=2)
    ring = TokenRing(manager, [AdaptivePenalties(manager, kicks), HillClimbing(moves, max_idle=9)])
    result = ring.solve(backend="python")
    assert [len(runner.penalties) for runner in result.runners] == [1, 1, 0]
    assert result.feasible


def test_a_solver_file_names_it():
    manager = wall()
    runner = {"type": "hill_climbing", "neighborhood": "step"}
    table = {"type": "adaptive_penalties", "rate": 0.05, "runner": runner}
    solver = build_solver(table, manager, {"step": Steps(manager)})
    assert solver.solve(max_evaluations=2000, backend="python").cost == 3


@pytest.mark.parametrize("options", [{"feasible_share": 1}, {"feasible_share": "a"}, {"rate": 0}])
def test_bad_parameters_are_refused(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} is "):
        solve(HillClimbing(Steps(wall())), 1, **options)


def test_a_problem_without_constraints_is_refused():
    with pytest.raises(InputError, match="no hard component"):
        solve(HillClimbing(Steps(Fixed(Holder(0), lambda state: 0))), 1)
