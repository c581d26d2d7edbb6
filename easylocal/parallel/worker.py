"""One worker's search, and getting its process ready for it."""

import copy
from dataclasses import replace
from importlib import import_module
from threading import Lock
from typing import Any

from easylocal.backend import Backend, Clock
from easylocal.backend.engine import Executables
from easylocal.backend.objects import clone
from easylocal.model import Cost
from easylocal.parallel.messages import Origin, Report
from easylocal.parallel.parcel import Contents, Parcel
from easylocal.search import Deadline, Search, Solution, StopReason
from easylocal.search.driver import Driver
from easylocal.search.protocols import Keeper, SolverLike
from easylocal.search.search import random_stream

__all__ = ["Worker", "preload", "programs_of", "rehearse", "warm_up"]

_MOST_UNPACKED = 2

_unpacked: dict[str, tuple[Contents[SolverLike], Executables]] = {}
_unpacking = Lock()


def _unpack(parcel: Parcel[SolverLike]) -> tuple[Contents[SolverLike], Executables]:
    """Return a fresh copy of the solver, and what this process knows of its machine code."""
    with _unpacking:
        if parcel.token not in _unpacked:
            if len(_unpacked) >= _MOST_UNPACKED:
                del _unpacked[next(iter(_unpacked))]
            _unpacked[parcel.token] = parcel.open(), {}
        contents, programs = _unpacked[parcel.token]
    return contents.copy(), programs


class Worker(Search[Any]):
    """The search that `origin` describes, on a copy of the solver."""

    def __init__(self, origin: Origin, keeper: Keeper | None) -> None:
        self.contents, programs = _unpack(origin.solver)
        super().__init__(
            self.contents.value,
            seed=origin.seed,
            stream=origin.stream,
            budget=origin.budget,
            keeper=keeper,
        )
        backend = Backend(origin.backend, executables=programs, is_quiet=origin.has_warned)
        backend.clock = self._backend.clock
        self._backend = backend
        self._greedy_is_fixed = origin.greedy_is_fixed
        if origin.rng_state:
            self.rng.bit_generator.state = origin.rng_state
        self.initial = None if origin.initial is None else self.contents.loads(origin.initial)

    def _compile_runners(self, start: Solution[Any]) -> None:
        """Leave that to `warm_up`, while the clock stands still."""

    def report(self, driver: Driver[Any] | None, known: Cost | None) -> Report:
        """Describe the search. Without `known`, the best state is sent in any case."""
        assert self._best is not None
        best, found_at = self._best, self._best_seconds
        if driver and driver.run.best_cost < min(best.cost, known or best.cost):
            best, found_at = driver.best(), driver.run._best_seconds
        return Report(
            evaluations=self.evaluations,
            statistics=list(map(copy.copy, self._statistics)),
            runner=driver.runner.name if driver else "start",
            current=driver.run.cost if driver else best.cost,
            best=self.contents.dumps(best) if known is None or best.cost < known else None,
            seconds_to_best=found_at,
            is_compiled=self._backend.is_compiled,
            stop_reason=None,
        )

    def run_to_end(self) -> Report:
        reason: StopReason = self._solve(self.initial).stop_reason
        return replace(self.report(None, None), stop_reason=reason)


def rehearse(search: Search[Any], start: Solution[Any]) -> None:
    """Compile or load what the explorers' `prepare` calls, and give it no time to work."""
    if search._backend.requested != "python":
        with search._backend.clock.paused(), Deadline(Clock(), 0).in_force():
            for runner in search._runners:
                runner.explorer.prepare(clone(start.state), random_stream(0, 0))


def programs_of(backend: Backend) -> list[str]:
    """Return the cache keys of all the machine code that `backend` has used."""
    return [one.program.key for known in backend.executables.values() for one in known]


def preload(backend: str) -> None:
    """Import what every search needs, while the leader is still busy."""
    if backend != "python":
        import_module("easylocal.backend.native.call")


def warm_up(origin: Origin, start: bytes, programs: list[str]) -> None:
    """Load the leader's `programs`, so that the first round is spent on searching."""
    worker = Worker(origin, None)
    for key in programs:
        import_module("easylocal.backend.native.executable").preload(key)
    with worker._backend.active():
        solution = worker.contents.loads(start)
        Search._compile_runners(worker, solution)
        rehearse(worker, solution)
