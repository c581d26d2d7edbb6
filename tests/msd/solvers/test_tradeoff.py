import time
from dataclasses import replace

import pytest

from easylocal.errors import InputError
from problems.msd import Outcome, Plan, Rules, SearchSummary, Weights, read, solve, tradeoff
from problems.msd.generate import generate
from problems.msd.solvers import tradeoff as module
from tests.msd.brute_force import brute_force, tiny_instance
from tests.msd.cli.running import TABLE_1
from tests.msd.report.samples import crowded


@pytest.mark.parametrize("rules", [(), ("required",), ("no_shortage",), ("days", "non_cyclic")])
@pytest.mark.parametrize("seed", range(3))
def test_every_point_is_the_optimum_of_a_tiny_instance(seed, rules):
    instance = tiny_instance(seed, rules)
    for limit, outcome in tradeoff(instance, max_evaluations=10_000).outcomes.items():
        free = replace(instance.weights, shift=0)
        capped = replace(instance, weights=free, rules=replace(instance.rules, max_shifts=limit))
        plan, cost = brute_force(capped)
        assert bool(outcome.broken_rules) == (plan is None)
        assert plan is None or outcome.misfit == pytest.approx(cost)
        assert outcome.instance == instance


@pytest.mark.parametrize("budget", [0, 500, 5000])
def test_the_curve_never_rises_however_little_is_searched(budget):
    instance, _ = generate(8, 60, noise=0.2)
    curve = tradeoff(instance, max_evaluations=budget)
    misfits = [outcome.misfit for outcome in curve.outcomes.values()]
    assert list(curve.outcomes) == list(range(1, len(misfits) + 1))
    assert misfits == sorted(misfits, reverse=True)
    assert all(outcome.score.shifts <= limit for limit, outcome in curve.outcomes.items())


def test_it_shows_shifts_that_do_not_pay_for_their_weight():
    instance = replace(read(TABLE_1), weights=Weights(shift=2500), rules=Rules(max_shifts=5))
    curve = tradeoff(instance, max_evaluations=400_000)
    assert curve.best == 4
    assert curve.outcomes[5].misfit == 840


def test_it_ends_at_a_perfect_fit():
    instance, plan = generate(3, 60)
    curve = tradeoff(instance, max_evaluations=2000, start=plan)
    assert max(curve.outcomes) == 3
    assert curve.outcomes[3].misfit == 0


@pytest.fixture
def searches(monkeypatch):
    """The keyword arguments and the outcome of each search."""
    calls = []

    def watched(*args, **kwargs):
        calls.append((kwargs, solve(*args, **kwargs)))
        return calls[-1][1]

    monkeypatch.setattr(module, "solve", watched)
    return calls


def test_searches_share_the_budget_and_start_from_earlier_plans(searches):
    steps = []
    tradeoff(read(TABLE_1), max_evaluations=10_000, on_step=lambda *step: steps.append(step))
    assert 9000 < sum(outcome.search.evaluations for _, outcome in searches) <= 10_000
    for index, (arguments, _) in enumerate(searches[1:], 1):
        assert arguments["start"] in [outcome.plan for _, outcome in searches[:index]]
    assert steps[-1] == (len(steps), len(steps))


def test_only_searching_is_charged_to_the_time_limit(monkeypatch):
    limits = []

    def instant(instance, solver, time_limit, **_):
        limits.append(time_limit)
        time.sleep(0.01)  # stands for loading compiled code
        return Outcome(instance, Plan(), SearchSummary("", 0, "", 0, time_limit, 0, 0, "idle"))

    monkeypatch.setattr(module, "solve", instant)
    tradeoff(read(TABLE_1), time_limit=0.01)
    assert sum(limits) == pytest.approx(0.01)
    assert min(limits) > 0


def test_ctrl_c_keeps_the_plans_so_far(searches):
    def interrupt(done, total):
        raise KeyboardInterrupt

    curve = tradeoff(read(TABLE_1), max_evaluations=10_000, on_step=interrupt)
    assert curve.interrupted
    assert len(searches) == 2
    assert curve.outcomes[curve.best].cost <= searches[0][1].cost


@pytest.fixture
def third_search_fails(monkeypatch, searches):
    watched = module.solve

    def failing(*args, **kwargs):
        if len(searches) == 2:
            raise MemoryError("no room")
        return watched(*args, **kwargs)

    monkeypatch.setattr(module, "solve", failing)


@pytest.mark.usefixtures("third_search_fails")
def test_an_error_in_a_later_search_keeps_the_plans_so_far(searches):
    with pytest.warns(RuntimeWarning, match="no room"):
        curve = tradeoff(read(TABLE_1), max_evaluations=10_000)
    assert curve.interrupted
    assert curve.outcomes[curve.best].cost == min(
        Outcome(read(TABLE_1), outcome.plan).cost for _, outcome in searches
    )


@pytest.mark.usefixtures("third_search_fails")
def test_that_error_goes_to_the_caller_who_asks_for_it():
    errors = []
    tradeoff(read(TABLE_1), max_evaluations=10_000, on_error=errors.append)
    assert [type(error) for error in errors] == [MemoryError]


def test_an_error_in_the_first_search_is_raised():
    with pytest.raises(InputError, match="no-such-solver"):
        tradeoff(read(TABLE_1), "no-such-solver", on_error=print)


def test_a_long_curve_is_searched_at_round_numbers_and_has_a_plan_for_each(monkeypatch):
    whole, limits = crowded(70), set()

    def first_shifts(instance, solver, **_):
        limits.add(instance.rules.max_shifts)
        plan = Plan(whole.plan.shifts[: instance.rules.max_shifts])
        return Outcome(instance, plan, SearchSummary("", 0, "", 0, 0, 0, 0, "idle"))

    monkeypatch.setattr(module, "solve", first_shifts)
    curve = tradeoff(whole.instance, include=[33])
    assert limits == {None, *range(1, 21), 25, 30, 33, 40, 50, 60, 70, 73}
    assert list(curve.outcomes) == list(range(1, 74))
    assert [curve.outcomes[n].score.shifts for n in (32, 33, 39)] == [30, 33, 33]


@pytest.mark.parametrize(
    "mistake", [{"time_limit": -1}, {"max_evaluations": 0.5}, {"min_shifts": 0}]
)
def test_bad_limits_are_refused(mistake):
    with pytest.raises(InputError, match=str(*mistake.values())):
        tradeoff(read(TABLE_1), **mistake)
