"""One search for the rows of a task."""

from collections.abc import Sequence
from time import perf_counter
from typing import Any

from easylocal import Result, TokenRing
from problems.msd.rostering.assignment import fill, legal_rows
from problems.msd.rostering.rows import Row
from problems.msd.rostering.task import Task
from problems.msd.rostering.translation import Translation
from problems.roster import PricedReplanning, ReplansAndSwaps

__all__ = ["search"]

_SWEEPS, _IDLE_CYCLES = 1_000, 3  # of a search that is to end once it no longer improves


def search(
    task: Task, rows: Sequence[Row], *, only_cover: bool, until_idle: bool, **options: Any
) -> tuple[list[Row], Result[Any]]:
    """Improve legal `rows`, with the `options` of `Solver.solve`."""
    began = perf_counter()
    translation = Translation(task, rows, only_cover=only_cover)
    explorer, name = ReplansAndSwaps(translation.manager), "re-planning under prices"
    limits: dict[str, Any] = (
        {"sweeps": _SWEEPS, "max_idle_cycles": _IDLE_CYCLES} if until_idle else {}
    )
    solver = TokenRing(
        translation.manager, [PricedReplanning(explorer, name=name, **limits)], max_rounds=1
    )
    result = solver.solve(
        initial=translation.start, setup_seconds=perf_counter() - began, **options
    )
    found = legal_rows(task, [row.employee for row in rows], translation.shifts(result.state))
    fill(task, found)
    return found, result
