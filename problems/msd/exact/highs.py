"""Run HiGHS on the flow model to the end, reporting each better plan and each better bound."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from highspy import Highs, HighsModelStatus, HighsSolution
from numpy.typing import NDArray

from problems.msd.exact.linear import load
from problems.msd.exact.model import FlowModel
from problems.msd.exact.progress import Progress
from problems.msd.exact.relaxations import least_deviation, with_shifts_priced
from problems.msd.exact.staff_limits import staff_limits
from problems.msd.model.instance import Instance
from problems.msd.model.objective import broken_rules, score
from problems.msd.model.plan import Plan

__all__ = ["optimize"]

_REPAIR_NODES = 200
_LARGE_COLUMNS = 6000
_OPTIONS: dict[str, Any] = {
    "mip_rel_gap": 0.0,  # the default calls a plan optimal while a gap is left
    # On this model these two take more time than they save.
    "presolve": "off",
    "mip_heuristic_run_feasibility_jump": False,
}


def optimize(
    instance: Instance,
    start: Plan,
    seed: int = 0,
    report: Callable[[Progress], object] = lambda progress: None,
    *,
    quick_bounds: bool = True,
) -> Progress:
    """Improve on `start` until the optimum is proved. A start that breaks a rule is ignored.

    `seed` is for HiGHS's random choices, and `report` is called with each better plan or bound.
    With `quick_bounds`, two relaxations come first, which give no plan.

    With only the binaries integer HiGHS is many times faster, and its bound holds all the same.
    But around a cycle half workers can be cheaper than whole ones. If that keeps the bound below
    every plan, a second run makes the arcs integer that stop the model being a plain network.
    With breaks or caps half workers are the rule, so only that second run is made.
    """
    run = _Run(instance, seed, report)
    run.offer(start)
    if quick_bounds:
        run.relax()
    for whole_staff in (True,) if instance.rules.has_breaks_or_caps else (False, True):
        if not run.best.optimal and run.best.lower_bound < math.inf:
            run.branch_and_bound(whole_staff)
    return run.best


class _Run:
    def __init__(self, instance: Instance, seed: int, report: Callable[[Progress], object]) -> None:
        self._began = time.perf_counter()
        self._instance, self._seed, self._report = instance, seed, report
        self.best = Progress.trivial(instance)

    def offer(self, plan: Plan) -> None:
        cost = score(self._instance, plan).cost
        if cost < self.best.cost and not broken_rules(self._instance, plan):
            self._update(plan=plan, cost=cost)

    def relax(self) -> None:
        """Find the two quick bounds."""
        model = FlowModel(self._instance, staff_limits(self._instance))
        deviation = least_deviation(model)
        least = model.scale.bound(deviation.value, math.inf)
        self._update(least_deviation=least, lower_bound=max(self.best.lower_bound, least))
        if not self._instance.rules.breaks:
            priced = model.scale.bound(with_shifts_priced(model, deviation), math.inf)
            self._update(lower_bound=max(self.best.lower_bound, priced))

    def branch_and_bound(self, whole_staff: bool) -> None:
        limits = staff_limits(self._instance, self.best.cost)
        model = FlowModel(self._instance, limits)
        highs = _load(model, np.r_[model.binaries, model.side_arcs[: None if whole_staff else 0]])
        highs.setOptionValue("random_seed", self._seed)
        if self.best.plan is not None:
            solution = HighsSolution()
            solution.col_value = model.values(self.best.plan).tolist()
            highs.setSolution(solution)

        def take_solution(values: NDArray[np.float64], objective: float) -> None:
            self.offer(model.plan(values))
            if not model.scale.reaches(self.best.cost, model.scale.cost(objective)):
                used = (model.staff(values) > 1e-6).any(axis=1, keepdims=True)
                self._restaff(FlowModel(self._instance, limits * used))

        def take_bounds(dual: float, primal: float) -> None:
            if (bound := model.scale.bound(dual, primal)) > self.best.lower_bound:
                self._update(lower_bound=bound)

        highs.cbMipImprovingSolution.subscribe(
            lambda event: take_solution(
                event.data_out.mip_solution, event.data_out.objective_function_value
            )
        )
        highs.cbMipInterrupt.subscribe(
            lambda event: take_bounds(
                event.data_out.mip_dual_bound, event.data_out.mip_primal_bound
            )
        )
        highs.run()

        status, info = highs.getModelStatus(), highs.getInfo()
        if status == HighsModelStatus.kOptimal:
            objective = info.objective_function_value
            take_solution(np.array(highs.getSolution().col_value), objective)
            take_bounds(info.mip_dual_bound if len(model.binaries) else objective, objective)
        elif status == HighsModelStatus.kInfeasible and self.best.plan is None:
            self._update(lower_bound=math.inf)

    def _restaff(self, model: FlowModel) -> None:
        """Find whole workers for the few shifts of a fractional solution."""
        highs = _load(model, np.arange(len(model.cost) - 2 * len(self._instance.demand)))
        highs.setOptionValue("mip_max_nodes", _REPAIR_NODES)
        highs.run()
        if (solution := highs.getSolution()).value_valid:
            self.offer(model.plan(solution.col_value))

    def _update(self, **changes: Any) -> None:
        self.best = replace(self.best, seconds=time.perf_counter() - self._began, **changes)
        self._report(self.best)


def _load(model: FlowModel, integers: NDArray[np.int64]) -> Highs:
    # The simplex method does not finish the first relaxation of a large model.
    is_large = len(model.cost) > _LARGE_COLUMNS or model.instance.rules.breaks
    method = "ipm" if is_large else "choose"
    return load(
        model.program, integers, mip_abs_gap=model.scale.gap, mip_lp_solver=method, **_OPTIONS
    )
