"""The names by which solvers and neighborhoods are chosen."""

import os
from pathlib import Path
from typing import Any

from easylocal import InputError, NeighborhoodExplorer, Solver, load_solver, suggest
from easylocal.persistence.names import name_solver
from problems.msd.search.manager import ShiftDesigner
from problems.msd.search.paper import ChangeStaff, CycleRestarts, ExchangeStaff, ResizeShift
from problems.msd.search.shift_set import ShiftSet, SizedAnnealing, screened
from problems.msd.search.state import Staffing
from problems.msd.solvers.conditional import IfDuties, IfSmall
from problems.msd.solvers.pool import ShiftPool

__all__ = ["CLASSES", "SOLVERS", "build", "neighborhoods"]

SOLVERS = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}
"""The files of the shipped solvers, by name."""

CLASSES: tuple[type, ...] = (CycleRestarts, IfDuties, IfSmall, ShiftPool, SizedAnnealing)
"""The plug-in's own runners and solvers, which solver files may name."""


def neighborhoods(manager: ShiftDesigner) -> dict[str, NeighborhoodExplorer[Staffing, Any]]:
    """Return the explorers under the names that solver files use."""
    return {
        "shift_set": ShiftSet(manager),
        "screened_shift_set": screened(manager),
        "change_staff": ChangeStaff(manager),
        "exchange_staff": ExchangeStaff(manager),
        "resize_shift": ResizeShift(manager),
    }


def build(manager: ShiftDesigner, solver: str | os.PathLike[str] = "default") -> Solver[Staffing]:
    """Build a shipped solver from its name, or any other from its TOML file."""
    name = os.fspath(solver)
    if name not in SOLVERS and not name.lower().endswith(".toml") and not Path(name).is_file():
        hint = suggest(name, SOLVERS)
        raise InputError(f"solver {name!r} is unknown. {hint} Or give the path of a .toml file.")
    built = load_solver(SOLVERS.get(name, name), manager, neighborhoods(manager), CLASSES)
    if name in SOLVERS:
        name_solver(built, name)
    return built
