"""Two bounds that take about a second on instances where branch and bound gets nowhere."""

import numpy as np
from scipy.sparse import block_array, csr_array, eye_array

from problems.msd.exact.changes import demand_changes
from problems.msd.exact.linear import DualBound, LinearProgram, dual_bound
from problems.msd.exact.model import FlowModel

__all__ = ["least_deviation", "with_shifts_priced"]

_WIDEST_CHANGE = 3  # slots. Wider ones add under 1% to the bound, and double the time.


def least_deviation(model: FlowModel) -> DualBound:
    """Bound the cost of shortage and excess with every shift allowed, in the model's unit.

    The surcharges are those of each slot's shortage, and then of its excess.
    """
    slots, rows, whole = len(model.instance.demand), model.staffing_rows, model.program
    columns = np.setdiff1d(np.arange(len(whole.cost)), model.binaries)
    program = LinearProgram(
        whole.cost[columns],
        whole.lower[columns],
        whole.upper[columns],
        whole.matrix[:rows][:, columns],
        whole.row_lower[:rows],
        whole.row_upper[:rows],
    )
    bound = dual_bound(program)
    return bound._replace(surcharges=bound.surcharges[-2 * slots :])


def with_shifts_priced(model: FlowModel, deviation: DualBound) -> float:
    """Bound the whole cost, from the changes in demand and the bound on the `deviation`.

    This program has no staff. Its columns are the model's binaries, shortage and excess, then the
    starts and ends at each time of day, and last the cost of the deviation. It does not hold with
    breaks, by which cover changes while no shift starts or ends.
    """
    whole, instance = model.program, model.instance
    kept = slice(model.binaries[0] if len(model.binaries) else -2 * len(instance.demand), None)
    count, times = len(model.binaries), 2 * instance.slots_per_day
    prices, most = whole.cost[kept][count:], whole.upper[kept][count:]
    changes = demand_changes(instance, model.shifts, _WIDEST_CHANGE)
    matrix = block_array(
        [
            [None, changes.of_gaps, changes.of_times, None],
            [changes.times_of_shifts, None, -eye_array(times), None],
            [None, csr_array(-np.array([prices, deviation.surcharges])), None, np.ones((2, 1))],
            [csr_array(-np.ones((1, count))), None, None, None],
        ]
    )
    fewest = -(instance.rules.max_shifts or count)
    row_lower = np.r_[changes.sizes, np.zeros(times), 0, deviation.value, fewest]
    program = LinearProgram(
        cost=np.r_[whole.cost[kept][:count], np.zeros(len(prices) + times), 1],
        lower=np.r_[whole.lower[kept], np.zeros(times + 1)],
        upper=np.r_[whole.upper[kept], np.ones(times), prices @ most + 1],
        matrix=matrix.tocsr(),
        row_lower=row_lower,
        row_upper=np.full(len(row_lower), np.inf),
    )
    return dual_bound(program).value
