"""An experiment: every solver on every instance with every seed."""

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from easylocal.arguments import check_flag
from easylocal.backend import Backend, BackendName
from easylocal.errors import InputError
from easylocal.experiments.dispatch import run_jobs
from easylocal.experiments.instances import find_cases, match_references, read_references
from easylocal.experiments.record import Job, Record
from easylocal.experiments.results import Results
from easylocal.experiments.settings import as_list, as_problem, as_seeds, load_settings
from easylocal.experiments.solving import Solving
from easylocal.experiments.store import Store
from easylocal.experiments.variants import SolverSource, find_variants
from easylocal.model import StateManager
from easylocal.problem import FilePath, Problem
from easylocal.search.budget import Budget

__all__ = ["Experiment", "load_experiment"]


class Experiment:
    """Names the runs to make. Paths start at `base`. All is checked before anything runs.

    `instances` are paths and patterns, or managers by name. `solvers` are names and files, or a
    dict of those, of solver tables and of functions from a manager to a solver. `grids` gives, by
    solver, the values to try for each parameter. `seeds` is a count or the seeds themselves.
    `references` are costs by instance, or a CSV file of them; with `stop_at_reference` they are
    the runs' targets too.
    """

    def __init__(
        self,
        problem: Problem[Any] | str | None = None,
        *,
        instances: FilePath | Iterable[FilePath] | Mapping[str, StateManager[Any]],
        solvers: FilePath | Iterable[FilePath] | Mapping[str, SolverSource] = "default",
        grids: Mapping[str, Mapping[str, Any]] | None = None,
        seeds: int | Iterable[int] = 1,
        time_limit: float | None = None,
        max_evaluations: int | None = None,
        references: FilePath | Mapping[str, float] | None = None,
        stop_at_reference: bool = False,
        backend: BackendName = "auto",
        base: FilePath = "",
    ) -> None:
        home = Path(base)
        self._budget = Budget(time_limit, max_evaluations)
        self._seeds = as_seeds(seeds)
        self._stops = check_flag("stop_at_reference", stop_at_reference)
        Backend(backend)  # checks the name
        self._backend = backend
        self._problem = as_problem(problem, home)
        if not isinstance(solvers, Mapping):
            solvers = _by_name(as_list("solvers", solvers))
        if not isinstance(grids, Mapping | None):
            raise InputError(
                f"grids is {grids!r}. Use a table for each solver, as in [grids.tabu]."
            )
        self._variants = find_variants(solvers, grids or {}, self._problem, home)
        if not isinstance(instances, Mapping):
            instances = as_list("instances", instances)
        self._cases = find_cases(instances, self._problem, home)
        for name, items in (("instances", self._cases), ("solvers", self._variants)):
            if not items:
                raise InputError(f"{name} is empty. Name at least one.")
        if isinstance(references, str | os.PathLike):
            references = read_references(home / references)
        if not isinstance(references, Mapping | None):
            raise InputError(f"references is {references!r}. Use a CSV file, or costs by name.")
        if self._stops and not references:
            raise InputError("stop_at_reference is true, but there are no references. Add them.")
        self.references = match_references(self._cases, references or {})
        self._check_variants()

    def jobs(self) -> list[Job]:
        """Return the runs, seed by seed, so that an unfinished experiment is a balanced one."""
        jobs = []
        for seed in self._seeds:
            for case in self._cases:
                target = self.references.get(case.name) if self._stops else None
                options = asdict(self._budget) | {"target": target, "backend": self._backend}
                jobs += [
                    Solving(self._problem, case, v, options, seed).job() for v in self._variants
                ]
        return jobs

    def run(
        self,
        folder: FilePath,
        *,
        workers: int | None = None,
        executor: Executor | None = None,
        retry_failed: bool = False,
        on_record: Callable[[Record, int, int], object] | None = None,
    ) -> Results:
        """Make the runs that `folder` lacks, `workers` at a time, storing each as it arrives.

        `on_record` gets each new record, and the numbers of runs done and of all runs.
        """
        records = run_jobs(
            self.jobs(),
            folder,
            workers=workers,
            executor=executor,
            retry_failed=retry_failed,
            on_record=on_record,
        )
        return Results(records, self.references)

    def results(self, folder: FilePath) -> Results:
        """Return the runs that `folder` holds so far, and make none."""
        return Results(filter(None, map(Store(folder).get, self.jobs())), self.references)

    def _check_variants(self) -> None:
        managers = (case.manager for case in self._cases if case.manager is not None)
        if (manager := next(managers, None)) is None:
            raise InputError(self._cases[0].error)
        for variant in self._variants:
            try:
                variant.build(manager, self._problem)
            except InputError as error:
                raise InputError(f"solver {variant.name}: {error}") from None
            except Exception:  # a fault of the plug-in, which its runs will record
                continue


def load_experiment(path: FilePath) -> Experiment:
    """Read an experiment file: its keys are the parameters of `Experiment`."""
    return load_settings(path, Experiment, required=("problem", "instances"))


def _by_name(sources: list[Any]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for source in sources:
        name = getattr(source, "__name__", None)
        with suppress(TypeError):
            name = Path(source).stem
        if name is None or named.setdefault(name, source) != source:
            raise InputError(
                f"solvers holds {source!r}, which needs a name of its own. "
                "Give the solvers as a table by name, as in [solvers.tabu]."
            )
    return named
