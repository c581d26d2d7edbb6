import math

import numpy as np
import pytest

from easylocal.backend import Backend
from problems.msd import Instance, Weights
from problems.msd.flow.grid import NONE
from problems.msd.search.manager import ShiftDesigner
from problems.msd.search.shift_set import ShiftSet, screened


def prepared(seed):
    rng = np.random.default_rng(seed)
    curve = 40 + 30 * np.sin(np.arange(4 * 24) / 24 * 2 * np.pi) + rng.normal(0, 2, 4 * 24)
    instance = Instance(curve.round(), 60, ["A=00:00-23:00/6h-9h"], Weights(shift=600))
    manager = ShiftDesigner(instance)
    explorer, state = screened(manager), manager.random_state(rng)
    with Backend("python").active():
        explorer.prepare(state, rng)
    for _ in range(600):
        move = explorer.random_move(state, rng)
        if explorer.price(state, move, 0.0).soft < 0:
            explorer.apply(state, move)
    return manager, explorer, state, rng


@pytest.mark.parametrize("seed", range(3))
def test_the_estimate_ranks_moves_much_as_the_flow_does(seed):
    _, explorer, state, rng = prepared(seed)
    moves = [explorer.random_move(state, rng) for _ in range(300)]
    swaps = [move for move in moves if NONE not in (move.add, move.drop)]
    estimates = [explorer.estimate.change(state, move) for move in swaps]
    prices = [explorer.price(state, move, math.inf).soft for move in swaps]
    assert np.corrcoef(np.argsort(np.argsort([estimates, prices])))[0, 1] > 0.7


@pytest.mark.parametrize("seed", range(3))
def test_a_screen_rules_out_moves_and_never_changes_a_price(seed):
    manager, explorer, state, rng = prepared(seed)
    plain, ruled_out = ShiftSet(manager, explorer.patience), 0
    for _ in range(200):
        move = explorer.random_move(state, rng)
        price = explorer.price(state, move, 60.0)
        assert price.soft == math.inf or price == plain.price(state, move, math.inf)
        ruled_out += explorer.estimate.applies(state, move) and (
            explorer.estimate.change(state, move) > 1000
        )
    assert ruled_out > 20
