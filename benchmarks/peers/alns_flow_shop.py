"""The flow shop under the ALNS package: with our very operators, and with them in numba."""

from time import perf_counter
from typing import Any

import numba
import numpy as np
from alns import ALNS
from alns.accept import SimulatedAnnealing
from alns.select import RouletteWheel
from alns.stop import MaxRuntime

from benchmarks.flow_shop import FlowShop, Order, checked, take_four
from easylocal.experiments import Measurement

__all__ = ["measure"]


class _State:
    """ALNS asks a state for its cost several times, so this computes it once."""

    def __init__(self, order: Any, cost: int = 0, removed: Any = None) -> None:
        self.order, self.cost, self.removed = order, cost, removed

    def objective(self) -> int:
        return self.cost


def measure(
    shop: FlowShop, temperature: float, seconds: float, seed: int, jit: bool
) -> Measurement:
    rng = np.random.default_rng(seed)
    start = shop.random_state(rng)
    first, destroy, repair = (_in_numba if jit else _in_python)(shop, start)
    repair(destroy(first, rng), rng)  # numba compiles off the clock, as we do
    search = ALNS(rng)
    search.add_destroy_operator(destroy)
    search.add_repair_operator(repair)
    accept = SimulatedAnnealing(temperature, temperature, step=1.0)
    began = perf_counter()
    result = search.iterate(first, _OnlyPair([1] * 4, 1.0, 1, 1), accept, MaxRuntime(seconds))
    found = Measurement(
        cost=int(result.best_state.cost),
        evaluations=len(result.statistics.objectives) - 1,
        seconds=perf_counter() - began,
    )
    order = result.best_state.order
    return checked(shop, order.tolist() if jit else order.jobs, found)


class _OnlyPair(RouletteWheel):
    """With one operator of each kind there is no choice, so ALNS is spared the time for it."""

    def __call__(self, rng: Any, best: Any, current: Any) -> tuple[int, int]:
        return 0, 0


def _in_python(shop: FlowShop, start: Order) -> tuple[_State, Any, Any]:
    def destroy(state: _State, rng: np.random.Generator) -> _State:
        order = Order(state.order.jobs.copy())
        take_four(order, rng)
        return _State(order)

    def repair(state: _State, rng: np.random.Generator) -> _State:
        shop.put_back(state.order, rng)
        state.cost = shop.makespan.cost(state.order)
        return state

    return _State(start, shop.makespan.cost(start)), destroy, repair


def _in_numba(shop: FlowShop, start: Order) -> tuple[_State, Any, Any]:
    times = np.array(shop.makespan.times)

    def destroy(state: _State, rng: np.random.Generator) -> _State:
        return _State(_four_to_the_end(state.order, rng.random(4)))

    def repair(state: _State, rng: np.random.Generator) -> _State:
        state.cost = _put_back(state.order, times)
        return state

    return _State(np.array(start.jobs), shop.makespan.cost(start)), destroy, repair


@numba.njit
def _four_to_the_end(order: Any, shares: Any) -> Any:
    order = order.copy()
    for taken in range(4):
        last = len(order) - 1 - taken
        for k in range(int(shares[taken] * (last + 1)), last):
            order[k], order[k + 1] = order[k + 1], order[k]
    return order


@numba.njit
def _put_back(order: Any, times: Any) -> Any:
    ends, least = np.empty(times.shape[1], np.int64), 0
    for last in range(len(order) - 4, len(order)):
        least, best = 1 << 62, 0
        for position in range(last, -1, -1):
            ends[:] = 0
            for job in order[: last + 1]:
                end = 0
                for machine in range(len(ends)):
                    end = ends[machine] = max(end, ends[machine]) + times[job, machine]
            if ends[-1] <= least:
                least, best = ends[-1], position
            if position:
                order[position - 1], order[position] = order[position], order[position - 1]
        for k in range(best):
            order[k], order[k + 1] = order[k + 1], order[k]
    return least
