"""OR-Tools CP-SAT on the flow model, with eight workers for a full portfolio of strategies."""

import time

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from benchmarks.peers.start import least_deviation
from benchmarks.peers.trace import Trace
from problems.msd.exact.model import FlowModel
from problems.msd.exact.staff_limits import staff_limits

__all__ = ["THREADS", "run"]

THREADS = 8


def run(trace: Trace, seed: int) -> None:
    """Improve on the plan of least deviation."""
    began = time.perf_counter()
    flow = FlowModel(trace.instance, staff_limits(trace.instance))
    start = least_deviation(flow, trace.time_limit / 2)
    trace.offer(time.perf_counter() - began, start)
    model = _load(flow)
    if trace.plan.shifts:  # as a hint, the plan without shifts is far worse than none
        model.proto.solution_hint.vars.extend(range(len(flow.cost)))
        model.proto.solution_hint.values.extend(_whole(flow.values(start)))

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            seconds = time.perf_counter() - began
            trace.offer(seconds, flow.plan(list(self.response_proto.solution)))
            if trace.reached:
                self.stop_search()

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = THREADS
    solver.parameters.random_seed = seed
    solver.parameters.max_time_in_seconds = max(0, began + trace.time_limit - time.perf_counter())
    if not trace.reached:
        solver.solve(model, Recorder())


def _load(flow: FlowModel) -> cp_model.CpModel:
    """Write the model's message directly, which is far quicker than building expressions."""
    model = cp_model.CpModel()
    for bounds in zip(_whole(flow.lower), _whole(flow.upper), strict=True):
        model.proto.variables.add().domain.extend(bounds)
    ends, columns = flow.matrix.indptr.tolist(), flow.matrix.indices.tolist()
    entries = _whole(flow.matrix.data)
    for row, bounds in enumerate(zip(_whole(flow.row_lower), _whole(flow.row_upper), strict=True)):
        linear = model.proto.constraints.add().linear
        linear.vars.extend(columns[ends[row] : ends[row + 1]])
        linear.coeffs.extend(entries[ends[row] : ends[row + 1]])
        linear.domain.extend(bounds)
    objective = model.proto.floating_point_objective
    objective.vars.extend(np.flatnonzero(flow.cost).tolist())
    objective.coeffs.extend(flow.cost[flow.cost != 0].tolist())
    return model


def _whole(values: NDArray[np.float64]) -> list[int]:
    return list(map(int, values.clip(-(2**53), 2**53).tolist()))
