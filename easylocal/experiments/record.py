"""A job, what it measures, and the record of both."""

import hashlib
import json
import platform
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata
from typing import Any

__all__ = ["Job", "Measurement", "Record", "reaches", "versions"]


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """What one run found. Whatever a job does not measure keeps its default."""

    cost: int | float | None = None
    violations: int | float = 0
    evaluations: int = 0
    seconds: float = 0.0
    compile_seconds: float = 0.0
    stop_reason: str = ""
    backend: str = ""
    trace: tuple[tuple[float, int | float], ...] = ()
    """The seconds and the cost of each feasible state that was seen to be the best so far."""
    extras: dict[str, Any] = field(default_factory=dict)
    """Anything else that JSON can hold."""

    @property
    def feasible(self) -> bool:
        return self.cost is not None and self.violations == 0

    def seconds_to(self, target: float) -> float | None:
        """Return when the run reached `target`, or None if it never did."""
        return next((seconds for seconds, cost in self.trace if reaches(cost, target)), None)


@dataclass(frozen=True, kw_only=True)
class Record(Measurement):
    """A finished run: its job, and its measurement or else the `error` that ended it."""

    instance: str
    solver: str
    seed: int
    settings: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    error: str | None = None


@dataclass(frozen=True)
class Job:
    """A run to make by calling `work`. `settings` holds all else that its result depends on."""

    instance: str
    solver: str
    seed: int
    work: Callable[[], Measurement]
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def key(self) -> str:
        """The same for two jobs exactly if the record of one may stand for the other."""
        facts = [self.instance, self.solver, self.seed, dict(self.settings)]
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:20]

    def record(self, found: Measurement, error: str | None = None) -> Record:
        """Return the record of this job, as made by this process."""
        return Record(
            **vars(found),
            instance=self.instance,
            solver=self.solver,
            seed=self.seed,
            settings=dict(self.settings),
            versions=dict(versions()),
            error=error,
        )


def reaches(cost: float, target: float) -> bool:
    """Say whether `cost` is at most `target`, as far as floats can tell."""
    return cost <= target + (0 if isinstance(cost, int) else 1e-9 * abs(cost))


@cache
def versions() -> Mapping[str, str]:
    """Return the versions of what a run depends on in this process."""
    found = {"python": platform.python_version(), "platform": platform.platform()}
    for name in ("easylocal", "llvmlite", "numba", "numpy"):
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            found[name] = "unknown"
    return found
