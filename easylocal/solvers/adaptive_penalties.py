"""Adaptive penalties, which let a search cross infeasible states."""

from typing import TypeVar

from easylocal.arguments import check_number
from easylocal.errors import InputError
from easylocal.model import StateManager
from easylocal.search import Search, Solution
from easylocal.search.penalties import PenaltyRule
from easylocal.search.protocols import Start
from easylocal.solvers.solver import Part, Solver

__all__ = ["AdaptivePenalties"]

State = TypeVar("State")


class AdaptivePenalties(Solver[State]):
    """Runs a runner, or all the runners of a solver, with violations counted as soft cost.

    Each hard component has a weight, which rises while it is violated and falls while it is not,
    so that about `feasible_share` of the states are feasible. An evaluation changes a weight by at
    most the share `rate`. The weights only guide the moves: the best state and all reported costs
    are the true ones. `start` and `default_time_limit` default to those of a nested solver.
    """

    def __init__(
        self,
        manager: StateManager[State],
        runner: "Part[State]",
        *,
        feasible_share: float = 0.3,
        rate: float = 0.001,
        start: Start | None = None,
        max_evaluations: int | None = None,
        default_time_limit: float | None = None,
    ) -> None:
        if isinstance(runner, Solver):
            start, self.cooperates = start or runner.start, runner.cooperates
            if default_time_limit is None:
                default_time_limit = runner.default_time_limit
        super().__init__(
            manager,
            [runner],
            start=start or "greedy",
            max_evaluations=max_evaluations,
            default_time_limit=default_time_limit,
        )
        if not any(component.hard for component in manager.components):
            raise InputError(
                f"{type(manager).__name__} has no hard component, so there is nothing to penalize. "
                "Build each constraint with hard=True."
            )
        for name, share in (("feasible_share", feasible_share), ("rate", rate)):
            if not 0 < check_number(name, share) < 1:
                raise InputError(f"{name} is {share!r}. Use a share above 0 and below 1.")
        self.runner = runner
        self.feasible_share, self.rate = float(feasible_share), float(rate)
        self.penalty_rule = PenaltyRule(self.feasible_share, self.rate)

    def improve(self, search: Search[State], start: Solution[State]) -> Solution[State]:
        return search.run(self.runner, start)
