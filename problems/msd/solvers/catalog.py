"""The names by which solvers and neighborhoods are chosen."""

import os
from pathlib import Path
from typing import Any

from easylocal import InputError, NeighborhoodExplorer, Solver, load_solver, suggest
from easylocal.persistence.names import name_solver
from problems.msd.model.instance import Instance
from problems.msd.search.design_manager import DesignManager
from problems.msd.search.duties import DutyDesigner, DutyMoves, PricedAnnealing, RedesignShifts
from problems.msd.search.manager import ShiftDesigner
from problems.msd.search.paper import ChangeStaff, CycleRestarts, ExchangeStaff, ResizeShift
from problems.msd.search.shift_set import ShiftSet, SizedAnnealing, screened
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.solvers.conditional import IfDuties, IfSmall
from problems.msd.solvers.pool import ShiftPool

__all__ = ["CLASSES", "SOLVERS", "build", "manager_for", "neighborhoods", "shipped_file"]

SOLVERS = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}
"""The files of the shipped solvers, by name."""

CLASSES: tuple[type, ...] = (
    CycleRestarts,
    IfDuties,
    IfSmall,
    PricedAnnealing,
    RedesignShifts,
    ShiftPool,
    SizedAnnealing,
)
"""The plug-in's own runners and solvers, which solver files may name."""


def manager_for(instance: Instance) -> DesignManager[Any]:
    """Return the state manager that can keep the rules of an instance."""
    return (DutyDesigner if instance.rules.has_breaks_or_caps else ShiftDesigner)(instance)


def neighborhoods(manager: DesignManager[Any]) -> dict[str, NeighborhoodExplorer[Any, Any]]:
    """Return the explorers under the names that solver files use."""
    if isinstance(manager, DutyDesigner):
        return {"duty_moves": DutyMoves(manager)}
    assert isinstance(manager, StaffingManager)
    return {
        "shift_set": ShiftSet(manager),
        "screened_shift_set": screened(manager),
        "change_staff": ChangeStaff(manager),
        "exchange_staff": ExchangeStaff(manager),
        "resize_shift": ResizeShift(manager),
    }


def shipped_file(manager: DesignManager[Any], name: str) -> Path:
    """Return the file of a shipped solver. For breaks and caps it is in a folder of its own."""
    if not isinstance(manager, DutyDesigner):
        return SOLVERS[name]
    if not (file := SOLVERS[name].parent / "duties" / SOLVERS[name].name).is_file():
        raise InputError(
            f"the solver {name} is the paper's, which has no breaks and no limits on workers or "
            "hours. Use the solver default."
        )
    return file


def build(manager: DesignManager[Any], solver: str | os.PathLike[str] = "default") -> Solver[Any]:
    """Build a shipped solver from its name, or any other from its TOML file."""
    name = os.fspath(solver)
    if name not in SOLVERS and not name.lower().endswith(".toml") and not Path(name).is_file():
        hint = suggest(name, SOLVERS)
        raise InputError(f"solver {name!r} is unknown. {hint} Or give the path of a .toml file.")
    file = shipped_file(manager, name) if name in SOLVERS else name
    built = load_solver(file, manager, neighborhoods(manager), CLASSES)
    if name in SOLVERS:
        name_solver(built, name)
    return built
