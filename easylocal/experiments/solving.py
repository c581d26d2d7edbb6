"""The work of one run of an experiment."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from easylocal.errors import InputError
from easylocal.experiments.instances import Case
from easylocal.experiments.record import Job, Measurement
from easylocal.experiments.variants import Variant
from easylocal.problem import Problem
from easylocal.search import Observer, Progress, Result, StopReason

__all__ = ["Improvements", "Solving"]


class Improvements(Observer):
    """Notes each new best feasible cost, and turns the search's result into a Measurement."""

    def __init__(self) -> None:
        self._trace: list[tuple[float, float]] = []

    def on_start(self) -> None:
        self._trace = []

    def on_progress(self, progress: Progress) -> None:
        if not progress.violations and (not self._trace or progress.cost < self._trace[-1][1]):
            self._trace.append((progress.seconds, progress.cost))

    def measure(self, result: Result[Any], **extras: Any) -> Measurement:
        """Raise KeyboardInterrupt for a search that Ctrl-C cut short, as it is no fair run."""
        if result.stop_reason is StopReason.INTERRUPTED:
            raise KeyboardInterrupt
        earlier = [point for point in self._trace if point[0] < result.seconds_to_best]
        last = [(result.seconds_to_best, result.cost)] if result.feasible else []
        return Measurement(
            cost=result.cost,
            violations=result.violations,
            evaluations=result.evaluations,
            seconds=result.seconds,
            compile_seconds=result.compile_seconds,
            stop_reason=result.stop_reason.value,
            backend=result.backend,
            trace=(*earlier, *last),
            extras=extras,
        )


@dataclass(frozen=True)
class Solving:
    """Builds a variant on a case, and solves it with `options` and `seed`."""

    problem: Problem[Any] | None
    case: Case
    variant: Variant
    options: Mapping[str, Any]
    seed: int

    def job(self) -> Job:
        """Return the job of which this is the work."""
        settings = {**self.variant.settings(), **self.options, "instance_digest": self.case.digest}
        return Job(self.case.name, self.variant.name, self.seed, self, settings)

    def __call__(self) -> Measurement:
        if self.case.manager is None:
            raise InputError(self.case.error)
        improvements = Improvements()
        solver = self.variant.build(self.case.manager, self.problem)
        result = solver.solve(seed=self.seed, observers=[improvements], **self.options)
        return improvements.measure(result)
