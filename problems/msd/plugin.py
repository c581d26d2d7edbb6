"""Shift design as the `easylocal` command and experiments see it."""

import io
from dataclasses import replace
from pathlib import Path

from easylocal import Problem
from problems.msd.formats import read
from problems.msd.model.instance import Instance
from problems.msd.model.outcome import Outcome
from problems.msd.model.rules import Duties, Rules
from problems.msd.search.manager import ShiftDesigner
from problems.msd.search.state import Staffing
from problems.msd.solvers.catalog import CLASSES, SOLVERS, neighborhoods

__all__ = ["problem"]

_WIDTH = 100


def _load(path: Path) -> ShiftDesigner:
    return ShiftDesigner(read(path))


def _samples() -> list[ShiftDesigner]:
    """Return an instance without duties per week and one with them, which needs more runners."""
    plain = Instance([[1] * 24] * 7, 60, ["A=00:00-16:00/7h-9h"])
    with_duties = replace(plain, rules=Rules(duties=Duties(4, 5, 40, 1)))
    return [ShiftDesigner(plain), ShiftDesigner(with_duties)]


def _show(manager: ShiftDesigner, state: Staffing) -> str:
    from rich.console import Console

    from problems.msd.report import Report

    outcome, text = Outcome(manager.instance, manager.plan(state)), io.StringIO()
    Console(file=text, width=_WIDTH).print(Report(outcome))
    return "\n".join([*map(str.rstrip, text.getvalue().splitlines()), *outcome.broken_rules])


def _export(manager: ShiftDesigner, state: Staffing) -> object:
    return Outcome(manager.instance, manager.plan(state)).to_dict()


problem: Problem[Staffing] = Problem(
    load=_load,
    neighborhoods=neighborhoods,
    solvers=SOLVERS,
    classes=CLASSES,
    samples=_samples,
    show=_show,
    export=_export,
    description="Minimum shift design: choose a few shifts, and staff them to fit the demand.",
)
