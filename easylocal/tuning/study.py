"""A study: a solver file, ranges for its parameters, and the instances to tune and to test on."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from easylocal.arguments import check_count
from easylocal.backend import Backend, BackendName
from easylocal.errors import InputError
from easylocal.experiments import Record
from easylocal.experiments.dispatch import Dispatcher
from easylocal.experiments.instances import Case, find_cases
from easylocal.experiments.settings import as_list, as_problem, as_seeds, load_settings
from easylocal.experiments.solving import Solving
from easylocal.experiments.variants import Variant, find_recipe, variant_at
from easylocal.model import StateManager
from easylocal.problem import FilePath, Problem
from easylocal.search.budget import Budget
from easylocal.tuning.race import Candidate, Race, Task
from easylocal.tuning.ranges import find_ranges
from easylocal.tuning.result import TuningResult
from easylocal.tuning.sampling import Sampler, check_installed

__all__ = ["Study", "load_study"]

Instances: TypeAlias = FilePath | Iterable[FilePath] | Mapping[str, StateManager[Any]]

_AT_ONCE = 4  # candidates. If this followed the number of workers, the result would too
_MOST_TRIALS = 1000
_MOST_TASKS = 10_000
_PROBES = 100


class Study:
    """Says what to tune. Paths start at `base`. All is checked before anything runs.

    `ranges` gives parameters of `solver`, by dotted keys, a dict of `low`, `high` and perhaps
    `log`, or of `choices`. So many `trials` are raced on `instances`, each with every one of
    `seeds` and within the budget. The best is compared with the original on `test_instances`,
    which are never tuned on, and default to a third of the instances. `tuner_seed` fixes the
    choice of those and of the candidates.
    """

    def __init__(
        self,
        problem: Problem[Any] | str,
        *,
        instances: Instances,
        ranges: Mapping[str, Any],
        solver: FilePath | Mapping[str, Any] = "default",
        test_instances: Instances | None = None,
        trials: int = 50,
        seeds: int | Iterable[int] = 1,
        time_limit: float | None = None,
        max_evaluations: int | None = None,
        tuner_seed: int = 0,
        backend: BackendName = "auto",
        base: FilePath = "",
    ) -> None:
        check_installed()
        home, budget = Path(base), Budget(time_limit, max_evaluations)
        if not budget.is_bounded:
            raise InputError(
                "there is no budget, so the slowest solver would win. "
                "Give each run a time_limit or max_evaluations."
            )
        Backend(backend)  # checks the name
        self._options = asdict(budget) | {"backend": backend}
        self.trials = check_count("trials", trials, least=1)
        if self.trials > _MOST_TRIALS:
            raise InputError(f"trials is {trials}. Use at most {_MOST_TRIALS:,}.")
        self._seeds = as_seeds(seeds)
        self._tuner_seed = check_count("tuner_seed", tuner_seed) % 2**32
        self._ranges = find_ranges(ranges)
        self._problem = as_problem(problem, home)
        recipe = find_recipe("to tune", solver, self._problem, home)
        if not isinstance(recipe, dict):
            raise InputError(f"solver is {solver!r}, which has no file. Name a file, or a table.")
        self._original = Variant("original", recipe, {})
        cases = self._read("instances", instances, home)
        if test_instances is None:
            self._test_cases = _a_third(cases, self._tuner_seed)
        else:
            self._test_cases = self._read("test_instances", test_instances, home)
        held_out = set(map(_content, self._test_cases))
        self._cases = [case for case in cases if _content(case) not in held_out]
        if not self._cases:
            raise InputError(
                "no instance is left to tune on, once those for the test are held out. Add some."
            )
        if (tasks := len(cases) * len(self._seeds)) > _MOST_TASKS:
            raise InputError(f"instances times seeds is {tasks:,}. Use at most {_MOST_TASKS:,}.")
        self._check_solvers()

    def run(
        self,
        folder: FilePath,
        *,
        workers: int | None = None,
        executor: Executor | None = None,
        on_trials: Callable[[int], object] | None = None,
    ) -> TuningResult:
        """Tune, `workers` runs at a time. `on_trials` is told how many candidates are done.

        Each run is stored in `folder` as it ends, and nothing else is. A study that is started
        again makes the same proposals, and so finds its runs there.
        """
        with Dispatcher(folder, workers, executor) as dispatcher:
            made: dict[str, Record] = {}
            run = partial(self._records, dispatcher, made)
            race = Race(self._original, self._tasks(self._cases), run, self._tuner_seed)
            if all(errors := [record.error for record in race.original.records.values()]):
                raise InputError(f"the original solver fails in every run: {errors[0]}")
            sampler = Sampler(self._ranges, self._tuner_seed)
            while (left := self.trials - len(race.candidates)) > 0:
                proposals = sampler.propose(min(left, _AT_ONCE), race.ranks())
                race.hold([self._candidate(parameters) for parameters in proposals])
                if on_trials:
                    on_trials(len(race.candidates))
            best = race.best.variant
            finalists = [self._original, best] if best.parameters else []
            tests = [(one, task) for task in self._tasks(self._test_cases) for one in finalists]
            test_records = self._records(dispatcher, {}, tests)
        return TuningResult(race, list(made.values()), test_records)

    def _records(
        self, dispatcher: Dispatcher, made: dict[str, Record], runs: list[tuple[Variant, Task]]
    ) -> list[Record]:
        """Return a record for each of the `runs`, and add those that are new to `made`."""
        jobs = [
            Solving(self._problem, case, variant, self._options, seed).job()
            for variant, (case, seed) in runs
        ]
        new = {job.key: job for job in jobs if job.key not in made}
        made |= zip(new, dispatcher.run(new.values(), retry_failed=True), strict=True)
        return [made[job.key] for job in jobs]

    def _tasks(self, cases: list[Case]) -> list[Task]:
        return [Task(case, seed) for seed in self._seeds for case in cases]

    def _candidate(self, parameters: dict[str, Any]) -> Candidate:
        """Values may be valid one by one and not together, as the ends of a tenure are."""
        variant = variant_at("tuned", self._original.recipe, parameters, "ranges")
        error = self._fault_of(variant)
        return Candidate(variant, "invalid", error) if error else Candidate(variant)

    def _fault_of(self, variant: Variant) -> str:
        import tomli_w

        manager = self._cases[0].manager
        assert manager is not None
        assert isinstance(variant.recipe, dict)
        try:
            tomli_w.dumps(variant.recipe)
        except TypeError as error:
            return f"{error}. Use what a solver file can hold, such as inf for no limit."
        try:
            variant.build(manager, self._problem)
        except ValueError as error:  # an InputError, or the like from a plug-in's own runner
            return str(error) or repr(error)
        return ""

    def _check_solvers(self) -> None:
        if error := self._fault_of(self._original):
            raise InputError(f"solver: {error}")
        for parameters in Sampler(self._ranges, self._tuner_seed).propose(_PROBES):
            if not (error := self._candidate(parameters).error):
                return
        raise InputError(f"ranges: none of {_PROBES} candidates is a valid solver: {error}")

    def _read(self, name: str, instances: Instances, home: Path) -> list[Case]:
        listed = instances if isinstance(instances, Mapping) else as_list(name, instances)
        cases = find_cases(listed, self._problem, home)
        if not cases:
            raise InputError(f"{name} is empty. Name at least one.")
        for case in cases:
            if case.error:
                raise InputError(f"{name}: {case.error}")
        return list({_content(case): case for case in cases}.values())


def load_study(path: FilePath) -> Study:
    """Read a study file: its keys are the parameters of `Study`."""
    return load_settings(path, Study, required=("problem", "instances", "ranges"))


def _content(case: Case) -> tuple[str, str]:
    """Return what is the same for an instance under any name, such as in a copy of its file."""
    return case.digest, case.part


def _a_third(cases: list[Case], seed: int) -> list[Case]:
    chosen = np.random.default_rng(seed).permutation(len(cases))[: (len(cases) + 2) // 3]
    return [cases[number] for number in sorted(chosen)]
