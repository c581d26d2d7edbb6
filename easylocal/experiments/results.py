"""The records of an experiment, and what they add up to."""

import json
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import fmean, median
from typing import Any

from easylocal.errors import InputError, suggest
from easylocal.experiments.comparison import Comparison, compare, compare_all
from easylocal.experiments.plot import time_to_target
from easylocal.experiments.record import Record, reaches
from easylocal.experiments.tables import csv_text, figure, markdown
from easylocal.files import write_atomically

__all__ = ["Results", "SolverSummary"]

_IMAGE_FORMATS = ("png", "svg", "pdf")
_MOST_LISTED = 15
_COLUMNS = (
    *("instance", "solver", "seed", "cost", "violations", "evaluations", "seconds"),
    *("compile_seconds", "stop_reason", "backend", "error"),
)


@dataclass(frozen=True)
class SolverSummary:
    """One solver over all its runs. Gaps and the rate are fractions, so 0.01 is 1%."""

    solver: str
    runs: int
    failed: int
    infeasible: int
    successes: int
    success_rate: float
    mean_gap: float | None
    worst_gap: float | None
    median_seconds_to_reference: float | None
    """None unless over half of the runs got there."""


class Results:
    """Records, measured against a reference cost per instance.

    An instance without a given reference is measured against the best cost of any run on it.
    """

    def __init__(
        self, records: Iterable[Record], references: Mapping[str, float] | None = None
    ) -> None:
        self.records = tuple(records)
        self.solvers = tuple(dict.fromkeys(record.solver for record in self.records))
        best: dict[str, float] = {}
        for record in self.records:
            if record.cost is not None and record.feasible:
                best[record.instance] = min(record.cost, best.get(record.instance, math.inf))
        self.references = best | dict(references or {})
        self._unreferenced = len(best.keys() - (references or {}).keys())

    def of(self, solver: str) -> list[Record]:
        """Return the records of one solver."""
        if solver not in self.solvers:
            raise InputError(f"solver {solver!r} has no runs. {suggest(solver, self.solvers)}")
        return [record for record in self.records if record.solver == solver]

    def gap(self, record: Record) -> float | None:
        """Return how far above its reference a feasible run ended. Above 0, there is no ratio."""
        if record.cost is None or not record.feasible:
            return None
        reference = self.references[record.instance]
        if not reference:
            return None if record.cost else 0.0
        return (record.cost - reference) / abs(reference)

    def succeeded(self, record: Record) -> bool:
        """Say whether a run ended feasible, at its reference or below."""
        if record.cost is None or not record.feasible:
            return False
        return reaches(record.cost, self.references[record.instance])

    def seconds_to_reference(self, record: Record) -> float | None:
        """Return when a run reached its reference, or None if it did not."""
        if not self.succeeded(record):
            return None
        seconds = record.seconds_to(self.references[record.instance])
        return record.seconds if seconds is None else seconds

    def summary(self, solver: str) -> SolverSummary:
        records = self.of(solver)
        gaps = [gap for record in records if (gap := self.gap(record)) is not None]
        times = [self.seconds_to_reference(record) for record in records]
        middle = median(math.inf if time is None else time for time in times)
        successes = sum(time is not None for time in times)
        return SolverSummary(
            solver=solver,
            runs=len(records),
            failed=sum(record.error is not None for record in records),
            infeasible=sum(record.violations != 0 for record in records),
            successes=successes,
            success_rate=successes / len(records),
            mean_gap=fmean(gaps) if gaps else None,
            worst_gap=max(gaps, default=None),
            median_seconds_to_reference=middle if middle < math.inf else None,
        )

    def compare(self, first: str, second: str) -> Comparison:
        """Test whether two solvers differ, by Wilcoxon's signed ranks over the instances."""
        return compare([*self.of(first), *self.of(second)], first, second)

    def rows(self) -> list[dict[str, Any]]:
        """Return a flat row per run, as `pandas.DataFrame` takes them."""
        return [
            {name: getattr(record, name) for name in _COLUMNS}
            | {
                "reference": self.references.get(record.instance),
                "gap": self.gap(record),
                "seconds_to_reference": self.seconds_to_reference(record),
                "settings": json.dumps(record.settings),
            }
            | record.versions
            for record in self.records
        ]

    def write_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a row per run."""
        write_atomically(path, csv_text(self.rows()))

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the time-to-target plot into a .png, .svg or .pdf file."""
        image_format = Path(path).suffix.lower().removeprefix(".")
        if image_format not in _IMAGE_FORMATS:
            raise InputError(f"{path}: this is no image name. {suggest('', _IMAGE_FORMATS)}")
        times = {name: list(map(self.seconds_to_reference, self.of(name))) for name in self.solvers}
        horizon = max((record.seconds for record in self.records), default=1)
        write_atomically(path, time_to_target(times, horizon, image_format))

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write summary.md, summary.csv, runs.csv and time_to_target.png into `folder`."""
        home = Path(folder)
        home.mkdir(parents=True, exist_ok=True)
        write_atomically(home / "summary.md", f"{self}\n")
        summaries = [asdict(self.summary(solver)) for solver in self.solvers]
        write_atomically(home / "summary.csv", csv_text(summaries))
        self.write_csv(home / "runs.csv")
        self.plot(home / "time_to_target.png")

    def __str__(self) -> str:
        """Return the summary as Markdown."""
        return "\n\n".join([self._solver_table(), *self._notes(), *self._tests()])

    def _solver_table(self) -> str:
        header = ["Solver", "Runs", "Failed", "Success", "Mean gap", "Worst gap", "Median time"]
        rows = (
            [s.solver, s.runs, s.failed, f"{s.success_rate:.1%}"]
            + [figure(gap, ".2%") for gap in (s.mean_gap, s.worst_gap)]
            + [figure(s.median_seconds_to_reference, ".3g")]
            for s in map(self.summary, self.solvers)
        )
        return markdown(header, rows)

    def _notes(self) -> list[str]:
        notes = ["Success is reaching the reference cost, and time is the seconds that it took."]
        if self._unreferenced:
            notes.append(f"Instances whose reference is their best run: {self._unreferenced}.")
        if gapless := sum(r.error is None and self.gap(r) is None for r in self.records):
            notes.append(f"Runs without a gap (infeasible, or above a reference of 0): {gapless}.")
        failures = [record for record in self.records if record.error]
        lines = [f"- {r.solver} on {r.instance}, seed {r.seed}: {r.error}" for r in failures]
        if len(lines) > _MOST_LISTED:
            lines[_MOST_LISTED:] = [f"- and {len(lines) - _MOST_LISTED} more"]
        return ["\n".join(notes), *(["Failed runs:", "\n".join(lines)] if lines else [])]

    def _tests(self) -> list[str]:
        if len(self.solvers) < 2:
            return []
        tests = compare_all(self.records, self.solvers)
        if len(tests) > _MOST_LISTED:  # a grid: show how the rest fares against its leader
            leader = max(map(self.summary, self.solvers), key=_merit).solver
            tests = [test for test in tests if leader in (test.first, test.second)]
        rows = ([t.first, t.second, t.wins, t.ties, t.losses, f"{t.p_value:.3g}"] for t in tests)
        return [
            "Wilcoxon signed-rank tests of the cost, with Holm's correction:",
            markdown(["Solver", "Against", "Wins", "Ties", "Losses", "p"], rows),
        ]


def _merit(summary: SolverSummary) -> tuple[int, float]:
    gap = math.inf if summary.mean_gap is None else summary.mean_gap
    return -summary.failed - summary.infeasible, -gap
