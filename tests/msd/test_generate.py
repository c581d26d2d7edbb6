import numpy as np
import pytest

from easylocal.errors import InputError
from problems.msd.generate import generate
from problems.msd.model.objective import broken_rules, coverage, score


@pytest.mark.parametrize(
    ("shifts", "slot_minutes", "days"),
    [(1, 60, 1), (8, 15, 7), (20, 30, 14), (39, 60, 7), (6, 90, 3), (4, 360, 2)],
)
def test_the_planted_plan_is_legal_and_covers_the_demand_exactly(shifts, slot_minutes, days):
    instance, plan = generate(shifts, slot_minutes, days)
    assert (instance.slot_minutes, instance.days) == (slot_minutes, days)
    assert broken_rules(instance, plan) == []
    assert score(instance, plan).cost == shifts * slot_minutes


def test_the_seed_decides_the_instance():
    assert generate(seed=1, noise=0.1) == generate(seed=1, noise=0.1) != generate(seed=2, noise=0.1)


def test_shifts_are_spread_evenly_over_the_types():
    _, plan = generate(12)
    assert sorted(row.type for row in plan) == list("DDDEEEMMMNNN")


def test_noise_moves_that_share_of_the_slots_by_one_worker():
    instance, plan = generate(20, 15, 28, noise=0.25)
    gap = np.abs(coverage(instance, plan) - instance.demand)
    assert gap.max() == 1
    assert gap.mean() == pytest.approx(0.25, abs=0.03)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"shifts": 0}, "number of shifts is 0"),
        ({"shifts": 40, "slot_minutes": 60}, "from 1 to 39"),
        ({"slot_minutes": 7}, "do not divide a day"),
        ({"slot_minutes": 720}, "outlast a shift"),
        ({"days": 0}, "number of days is 0"),
        ({"noise": 1.5}, "noise is 1.5"),
        ({"seed": -1}, "seed is -1"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**arguments)
