import math
from dataclasses import replace

import numpy as np
import pytest

from problems.msd.exact.highs import optimize
from problems.msd.exact.model import FlowModel
from problems.msd.exact.staff_limits import staff_limits
from problems.msd.generate import generate
from problems.msd.model.instance import Instance
from problems.msd.model.objective import broken_rules, score
from problems.msd.model.plan import Plan
from problems.msd.model.rules import Weights
from tests.msd.brute_force import LINEAR_RULES, brute_force, tiny_instance


def assert_agrees_with_brute_force(instance):
    plan, optimum = brute_force(instance)
    for start in {Plan(), plan or Plan()}:
        steps = []
        end = optimize(instance, start, report=steps.append)
        assert all(step.lower_bound <= optimum * (1 + 1e-12) for step in steps)
        assert all(step.cost == pytest.approx(optimum) for step in steps if step.optimal)
        if plan is None:
            assert (end.plan, end.lower_bound, end.optimal) == (None, math.inf, False)
        else:
            assert end.optimal
            assert broken_rules(instance, end.plan) == []
            assert score(instance, end.plan).cost == pytest.approx(optimum)


@pytest.mark.parametrize(
    "rules",
    [(), *[(rule,) for rule in LINEAR_RULES], ("max_shifts", "no_shortage"), LINEAR_RULES],
    ids="+".join,
)
def test_no_bound_exceeds_the_brute_force_optimum_and_the_last_reaches_it(rules):
    for seed in range(10):
        assert_agrees_with_brute_force(tiny_instance(seed, rules))


@pytest.mark.parametrize(
    "weights",
    [
        (0, 1, 60),
        (1, 0, 60),
        (0, 0, 0),
        (0.1, 0.3, 7.7),
        (math.pi, math.e, 100),
        (1e-9, 1e-9, 1e-7),
    ],
    ids=str,
)
def test_any_weights_are_proved(weights):
    for seed in range(4):
        instance = tiny_instance(seed, ["required"] * (seed % 2))
        assert_agrees_with_brute_force(replace(instance, weights=Weights(*weights)))


def test_half_workers_around_a_cycle_prove_nothing():
    # Half a worker on each of the three shifts covers the day exactly. Whole ones miss by a slot.
    instance = Instance([1, 1, 1], 480, ["A=00:00-16:00/16h"], Weights(shift=0))
    end = optimize(instance, Plan())
    assert (end.cost, end.lower_bound, end.optimal) == (480, 480, True)


@pytest.mark.parametrize("cyclic", [True, False])
def test_a_plan_satisfies_the_model_at_its_own_cost(cyclic):
    instance, plan = generate(12, 30, 3, noise=0.2)
    instance = replace(instance, cyclic=cyclic, weights=Weights(2, 0.5, 45))
    model = FlowModel(instance, 5 * instance.candidates.allowed)
    values = model.values(plan)
    rows = model.matrix @ values
    assert np.all((model.row_lower <= rows) & (rows <= model.row_upper))
    assert np.all((model.lower <= values) & (values <= model.upper))
    assert model.scale.cost(model.cost @ values) == score(instance, plan).cost
    assert model.plan(values) == plan


def test_staff_is_limited_by_the_weights_and_by_a_known_cost():
    instance = Instance([1, 4, 9, 20], 360, ["A=00:00/24h"], Weights(shift=0))
    assert staff_limits(instance).item() == 4
    assert staff_limits(replace(instance, weights=Weights(shortage=10))).item() == 20
    assert staff_limits(instance, known_cost=2 * 360).item() == 3
