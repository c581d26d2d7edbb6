import math
from dataclasses import replace

import numpy as np
import pytest

from problems import msd
from problems.msd.exact.highs import optimize
from problems.msd.exact.model import FlowModel
from problems.msd.exact.relaxations import least_deviation, with_shifts_priced
from problems.msd.exact.staff_limits import staff_limits
from problems.msd.generate import generate
from problems.msd.report.formatting import proof_sentence
from tests.msd.brute_force import LINEAR_RULES, brute_force, tiny_instance


def bounds(instance):
    model = FlowModel(instance, staff_limits(instance))
    deviation = least_deviation(model)
    found = deviation.value, with_shifts_priced(model, deviation)
    return [model.scale.bound(value, math.inf) for value in found]


@pytest.mark.parametrize("rules", [(), *[(rule,) for rule in LINEAR_RULES], LINEAR_RULES], ids=str)
def test_each_bound_is_at_most_the_brute_force_optimum(rules):
    gains = []
    for seed in range(12):
        instance = tiny_instance(seed, rules)
        free = replace(instance, weights=replace(instance.weights, shift=0))
        least, priced = bounds(instance)
        assert least <= brute_force(free)[1] + 1e-9
        assert priced <= brute_force(instance)[1] + 1e-9
        gains.append(priced > least)
    assert any(gains)


@pytest.mark.parametrize("seed", range(6))
def test_the_price_of_shifts_closes_most_of_the_gap_to_a_planted_plan(seed):
    instance, planted = generate(12, 15, seed=seed)
    least, priced = bounds(instance)
    assert least == 0
    assert 0.7 <= priced / msd.score(instance, planted).cost <= 1


@pytest.mark.parametrize(
    "weights",
    [(10**12, 1, 60), (1, 10**12, 60), (10**12, 10**12, 1), (1, 1, 10**12), (10**7, 1e-3, 10**3)],
    ids=str,
)
def test_weights_far_apart_give_no_false_bound(weights):
    for seed in range(8):
        instance = replace(tiny_instance(seed), weights=msd.Weights(*weights))
        optimum, steps = brute_force(instance)[1], []
        optimize(instance, msd.Plan(), report=steps.append)
        assert all(step.lower_bound <= optimum * (1 + 1e-15) for step in steps)
        assert all(step.cost == pytest.approx(optimum, rel=1e-15) for step in steps if step.optimal)


def test_a_huge_weight_on_shortage_still_gives_the_true_optimum():
    demand = [[0, 80, 174, 175, 57, 58, 74, 74], [16, 18, 0, 193, 195, 195, 141, 141]]
    weights = msd.Weights(10**12, 1, 60)
    instance = msd.Instance(demand, 180, ["A=00:00-18:00/6h"], weights, cyclic=False)
    end = optimize(instance, msd.Plan())
    assert (end.lower_bound, end.cost, end.optimal) == (50100, 50100, True)


def test_the_report_tells_what_is_unavoidable_from_what_few_shifts_cost():
    instance = msd.Instance(np.r_[[1] * 8, [2] * 8, 1, [0] * 7], 60, ["A=00:00-08:00/8h"])
    plan = msd.Plan.from_staffing(instance, {0: np.ones(1, int)})
    proved = msd.prove(msd.Outcome(instance, plan))
    assert proved.proof.least_deviation == proved.to_dict()["proof"]["least_deviation"] == 60
    sentence = proof_sentence(msd.Outcome(instance, plan, proof=msd.Proof(120, False, 0, 60)))
    assert "cost 1020. No plan can avoid 60 of that, and 960 is the price" in sentence
    assert "the bound is weak" in sentence


@pytest.mark.parametrize(
    ("name", "expected"), [("airline-checkin", 3090), ("call-center-week", 345)]
)
def test_the_least_deviation_of_public_instances(data, name, expected):
    least, priced = bounds(msd.read(data / "msd" / "large" / f"{name}.txt", on_note=lambda _: None))
    assert least == expected < priced
