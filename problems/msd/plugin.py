"""Shift design as the `easylocal` command and experiments see it."""

import io
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from easylocal import Problem, Solver, StateManager
from easylocal.files import read_toml
from problems.msd.formats import read
from problems.msd.model.breaks import Break
from problems.msd.model.instance import Instance
from problems.msd.model.outcome import Outcome
from problems.msd.model.rules import Duties, Rules
from problems.msd.search.design_manager import DesignManager
from problems.msd.search.duties import DutyDesigner
from problems.msd.solvers.catalog import CLASSES, SOLVERS, build, manager_for, neighborhoods

__all__ = ["problem"]

_WIDTH = 100


class _ShiftDesign(Problem[Any]):
    def solver(self, manager: StateManager[Any], name: Any = None) -> Solver[Any]:
        """Build a solver. With breaks or caps, a shipped one stands for its version for those."""
        if isinstance(manager, DutyDesigner):
            for shipped, file in SOLVERS.items():  # an experiment passes the content of the file
                if (read_toml(file) if isinstance(name, Mapping) else shipped) == (
                    name or "default"
                ):
                    return build(manager, shipped)
        return super().solver(manager, name)


def _load(path: Path) -> DesignManager[Any]:
    return manager_for(read(path))


def _samples() -> list[DesignManager[Any]]:
    """Return a plain instance, and those that need more runners: duties per week, and breaks."""
    plain = Instance([[1] * 24] * 7, 60, ["A=00:00-16:00/7h-9h"])
    variants = Rules(), Rules(duties=Duties(4, 5, 40, 1)), Rules(breaks=(Break("L", 180, 300, 60),))
    return [manager_for(replace(plain, rules=rules)) for rules in variants]


def _show(manager: DesignManager[Any], state: Any) -> str:
    from rich.console import Console

    from problems.msd.report import Report

    outcome, text = Outcome(manager.instance, manager.plan(state)), io.StringIO()
    Console(file=text, width=_WIDTH).print(Report(outcome))
    return "\n".join([*map(str.rstrip, text.getvalue().splitlines()), *outcome.broken_rules])


def _export(manager: DesignManager[Any], state: Any) -> object:
    return Outcome(manager.instance, manager.plan(state)).to_dict()


problem: Problem[Any] = _ShiftDesign(
    load=_load,
    neighborhoods=neighborhoods,
    solvers=SOLVERS,
    classes=CLASSES,
    samples=_samples,
    show=_show,
    export=_export,
    description="Minimum shift design: choose a few shifts, and staff them to fit the demand.",
)
