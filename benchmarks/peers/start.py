"""A feasible start that costs a peer little: the least deviation, with any number of shifts."""

from scipy.optimize import milp

from problems.msd.exact.model import FlowModel
from problems.msd.model.plan import Plan

__all__ = ["least_deviation"]


def least_deviation(flow: FlowModel, time_limit: float) -> Plan:
    """Solve the model as an LP with shifts for free, and round. Out of time, use no shift."""
    cost = flow.cost.copy()
    cost[flow.binaries] = 0
    solution = milp(
        cost,
        bounds=(flow.lower, flow.upper),
        constraints=(flow.matrix, flow.row_lower, flow.row_upper),
        options={"time_limit": time_limit},
    )
    return Plan() if solution.x is None else flow.plan(solution.x)
