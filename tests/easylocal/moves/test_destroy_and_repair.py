import copy
import json
import random
from dataclasses import asdict
from functools import partial

import numpy as np
import pytest
from matplotlib.figure import Figure

from easylocal import (
    BestKicker,
    CostError,
    DestroyAndRepair,
    FirstDescent,
    GreatDeluge,
    HillClimbing,
    InputError,
    IteratedLocalSearch,
    LateAcceptance,
    MoveError,
    Runner,
    SimulatedAnnealing,
    SteepestDescent,
    TabuSearch,
    TokenRing,
    Trace,
    build_solver,
    check_moves,
)
from easylocal.cli.result_text import as_text
from easylocal.moves import NestedSwaps, OperatorSelection, Outcome, RouletteWheel
from tests.easylocal.moves.plain import (
    Fixed,
    Greedy,
    Holder,
    Routing,
    path_of,
    resumed_at_each,
    take_three,
)


def rebuilds(manager, **options):
    return DestroyAndRepair(manager, [take_three], [Greedy(manager).put_back], **options)


def solve(runner, evaluations=300, **options):
    solver = TokenRing(runner.explorer.manager, [runner], max_rounds=1)
    return solver.solve(max_evaluations=evaluations, **{"backend": "python"} | options)


def nothing(state, rng):
    pass


def counter(*destroy, **options):
    """Return rebuilds of a state that is one number, and costs that."""
    manager = Fixed(Holder([0]), lambda state: state.items[0])
    return DestroyAndRepair(manager, destroy, nothing, **options)


def add(amount, state, rng):
    state.items[0] += amount


@pytest.mark.parametrize(
    "runner",
    [SimulatedAnnealing, LateAcceptance, GreatDeluge, HillClimbing, partial(TabuSearch, sample=4)],
)
def test_any_runner_that_draws_supplies_the_acceptance(runner):
    manager = Routing()
    start = solve(HillClimbing(rebuilds(manager)), 0)
    result = solve(runner(rebuilds(manager)), 600)
    assert sorted(stop for route in result.state.items for stop in route) == list(range(1, 13))
    assert (result.violations, result.cost) < (start.violations, start.cost)
    assert [one.uses for one in result.operators] == [600, 600]
    assert result.operators[0].accepted == result.runners[0].moves_made


def test_a_rejected_move_leaves_no_trace_and_an_accepted_one_is_not_made_again():
    calls = []

    def gamble(state, rng):
        calls.append(step := int(rng.choice([-1, 1])))
        state.items[0] += step
        state.removed.append(step)

    result = solve(HillClimbing(counter(gamble)), 50)
    assert len(calls) == 50
    assert result.state.removed == [-1] * calls.count(-1)


def test_the_choice_follows_success_and_not_doing_nothing():
    explorer = counter(partial(add, 1), partial(add, -1), nothing)
    result = solve(HillClimbing(explorer), 2000)
    worse, better, idle, repair = result.operators
    assert [one.name for one in result.operators] == ["add 1", "add 2", "nothing", "nothing"]
    assert better.uses == better.best == repair.better == -result.cost > 1700
    assert (worse.accepted, idle.accepted, idle.better) == (0, idle.uses, 0)
    assert better.weight > 20 > 1 > max(worse.weight, idle.weight)


def test_the_wheel_follows_its_formula_and_survives_weights_of_zero():
    wheel = RouletteWheel(scores=[8, 4, 2, 0], decay=0.5)
    wheel.setup(5)
    for outcome in Outcome:
        wheel.update(outcome.value, outcome)
    assert wheel.weights.tolist() == [4.5, 2.5, 1.5, 0.5, 0.5]
    wheel.weights[:] = 0
    rng = np.random.default_rng(0)
    assert {wheel.select(rng) for _ in range(50)} == set(range(5))


class InTurn(OperatorSelection):
    """Stays with an operator for as long as it succeeds."""

    def setup(self, count):
        self.count, self.turn = count, 0

    def select(self, rng):
        return self.turn

    def update(self, operator, outcome):
        if outcome not in (Outcome.BEST, Outcome.BETTER):
            self.turn = (operator + 1) % self.count


class Emptying:
    """An operator that remembers something."""

    def __init__(self):
        self.turn = 0

    def empty_next(self, state, rng):
        self.turn = (self.turn + 1) % len(state.items)
        state.removed, state.items[self.turn] = state.items[self.turn], []


def mixed_ring():
    manager = Routing()

    def anywhere(state, rng):
        for stop in rng.permutation(state.removed):
            state.items[rng.integers(vehicles)].append(int(stop))
        state.removed = []
        return state

    vehicles, destroy = 3, [take_three, Emptying().empty_next]
    repair = {"greedy": Greedy(manager).put_back, "anywhere": anywhere}
    union = DestroyAndRepair(manager, destroy, repair) | NestedSwaps(manager, "items")
    union |= DestroyAndRepair(manager, take_three, repair, selection=InTurn())
    return TokenRing(manager, [LateAcceptance(union, history=20, max_idle=100)], use_budget=True)


def test_both_back_ends_and_a_resumed_search_take_one_path(tmp_path):
    expected = path_of(mixed_ring().solve(max_evaluations=1500, backend="python"))
    assert path_of(mixed_ring().solve(max_evaluations=1500, backend="compiled")) == expected
    resumed = resumed_at_each([100, 333, 901, 1500], mixed_ring, tmp_path, backend="python")
    assert path_of(resumed) == expected


def test_weights_last_for_a_search_and_no_longer():
    manager = Routing()
    solver = IteratedLocalSearch(manager, HillClimbing(rebuilds(manager), max_idle=20))
    first, second = (solver.solve(max_evaluations=400, backend="python") for _ in range(2))
    assert path_of(first) == path_of(second)
    assert first.runners[0].runs > 3
    assert first.runners[0].operators[0].uses == first.runners[0].evaluations


def test_a_manager_whose_operator_keeps_notes_is_still_the_same_instance(tmp_path):
    class Noting(Routing):
        def take(self, state, rng):
            take_three(state, rng)
            self.latest = list(state.removed)

    manager = Noting()
    runner = HillClimbing(DestroyAndRepair(manager, manager.take, Greedy(manager).put_back))
    results = [solve(runner, stop, checkpoint=tmp_path / "saved") for stop in (20, 40)]
    assert results[1].operators[0].uses == 40


def test_a_checkpoint_is_refused_once_an_operator_has_other_parameters(tmp_path):
    solve(HillClimbing(counter(partial(add, -1))), 5, checkpoint=tmp_path / "saved")
    with pytest.raises(InputError, match="checkpoint of another solver"):
        solve(HillClimbing(counter(partial(add, -2))), 9, checkpoint=tmp_path / "saved")


def test_workers_add_up_their_counts():
    result = solve(HillClimbing(rebuilds(Routing())), 200, workers=2)
    assert [one.uses for one in result.operators] == [200, 200]


def test_counts_and_weights_are_printed_and_plotted():
    explorer, trace = counter(partial(add, -1), nothing), Trace()
    solver = build_solver(
        {"type": "hill_climbing", "neighborhood": "lns"}, explorer.manager, {"lns": explorer}
    )
    result = solver.solve(max_evaluations=100, backend="python", observers=[trace])
    first = result.operators[0]
    assert f"destroy: add {first.uses}" in " ".join(as_text(result, explorer.manager).split())
    assert json.loads(json.dumps(asdict(result.runners[0])))["operators"][0]["best"] == first.best
    lines = trace.plot_operators(Figure().subplots()).lines
    assert [line.get_ydata()[-1] for line in lines] == [one.weight for one in result.operators]
    bars = trace.plot_operators(Figure().subplots(), counts=True).containers[0]
    assert [bar.get_width() for bar in bars] == [one.uses for one in result.operators]


class Scanning(Runner):
    def step(self, run):
        for move in run.moves():
            run.price(move)


@pytest.mark.parametrize("runner", [FirstDescent, SteepestDescent, TabuSearch, BestKicker])
def test_a_runner_that_scans_says_why_it_cannot(runner):
    manager = Routing()
    for explorer in (rebuilds(manager), NestedSwaps(manager, "items") | rebuilds(manager)):
        with pytest.raises(InputError, match=f"{runner.__name__} looks at all.*not listed.*Late"):
            runner(explorer)


@pytest.mark.parametrize("backend", ["python", "compiled"])
def test_a_scan_of_ones_own_and_a_returned_state_are_refused(backend):
    with pytest.raises(InputError, match="drawn but not listed"):
        solve(Scanning(counter(nothing)), backend=backend)

    def copying(state, rng):
        return copy.deepcopy(state)

    with pytest.raises(InputError, match="copying returns a new state"):
        solve(HillClimbing(counter(copying)), backend=backend)


def yielding(state, rng):
    yield


class Astray(InTurn):
    def select(self, rng):
        return -1


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (counter, "destroy holds no operators"),
        (lambda: counter(*[nothing] * 51), "over 50 operators"),
        (lambda: counter("nothing"), "is 'nothing'. Pass a function"),
        (
            lambda: counter(lambda state: None),
            r"takes \(state\). Make it a function of \(state, rng",
        ),
        (lambda: counter(Greedy.put_back), r"put_back takes \(self, state, rng\)"),
        (lambda: counter(yielding), "has a yield"),
        (lambda: counter(nothing, selection=RouletteWheel), "Pass an OperatorSelection"),
        (lambda: RouletteWheel([1, 2]), "Give four"),
        (lambda: RouletteWheel(decay=2), "decay is 2"),
        (lambda: solve(HillClimbing(counter(nothing, selection=Astray()))), "chose no operator"),
        (lambda: Trace().plot_operators(), "no operators"),
    ],
)
def test_bad_arguments_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_the_move_tester_draws_rebuilds_and_finds_stray_randomness():
    manager = Routing()
    report = check_moves(
        rebuilds(manager) | NestedSwaps(manager, "items"), states=5, backend="python"
    )
    assert all(one.moves_checked and one.drawn_per_second for one in report.neighborhoods)
    assert check_moves(counter(partial(add, 1)), states=2).neighborhoods[0].backend == "compiled"
    with pytest.raises(MoveError, match="another state the second time"):
        check_moves(counter(lambda state, rng: add(random.random(), state, rng)), backend="python")


def test_operators_that_do_not_repeat_are_named_when_the_run_fails():
    own = np.random.default_rng(0)

    def take_any(state, rng):
        take_three(state, own)

    manager = Routing()
    explorer = DestroyAndRepair(manager, [take_any], [Greedy(manager).put_back])
    with pytest.raises(CostError, match="operators take_any and put_back lead to another state"):
        solve(TabuSearch(explorer, sample=5))


def test_a_repair_that_expects_the_removed_items_is_told_where_to_keep_them():
    with pytest.raises(InputError, match="keep the removed items in the state"):
        DestroyAndRepair(Routing(), [take_three], [lambda state, removed, rng: None])


@pytest.mark.parametrize("assigns", [False, True])
def test_what_closures_hand_each_other_is_no_parameter_of_a_checkpoint(assigns, tmp_path):
    taken = []

    def assign(state, rng):
        nonlocal taken
        taken = [route.pop() for route in state.items if route]

    def fill(state, rng):
        taken.clear()
        taken.extend([route.pop() for route in state.items if route])

    def put_back(state, rng):
        for stop in taken:
            state.items[rng.integers(3)].append(stop)

    runner = LateAcceptance(DestroyAndRepair(Routing(), [assign if assigns else fill], [put_back]))
    solve(runner, 50, seed=1, checkpoint=tmp_path / "saved")
    resumed = solve(runner, 100, seed=1, checkpoint=tmp_path / "saved")
    assert path_of(resumed) == path_of(solve(runner, 100, seed=1))
