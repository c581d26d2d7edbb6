"""Local search in plain Python classes, at the speed of machine code."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from easylocal.backend import compiled
    from easylocal.config import build_solver, load_solver
    from easylocal.errors import CompileError, CostError, FallbackWarning, InputError, suggest
    from easylocal.files import read_text
    from easylocal.model import (
        FORBIDDEN,
        NO_CHANGE,
        Cost,
        CostComponent,
        DeltaCost,
        NeighborhoodExplorer,
        NeighborhoodUnion,
        StateManager,
    )
    from easylocal.runners import (
        HillClimbing,
        Runner,
        SimulatedAnnealing,
        SteepestDescent,
        TabuSearch,
    )
    from easylocal.search import (
        Deadline,
        Observer,
        Progress,
        Result,
        Rounds,
        Run,
        RunnerStatistics,
        Search,
        Snapshot,
        Solution,
        StopReason,
        current_deadline,
    )
    from easylocal.solvers import MultiStart, Solver, TokenRing

__all__ = [
    "FORBIDDEN",
    "NO_CHANGE",
    "CompileError",
    "Cost",
    "CostComponent",
    "CostError",
    "Deadline",
    "DeltaCost",
    "FallbackWarning",
    "HillClimbing",
    "InputError",
    "MultiStart",
    "NeighborhoodExplorer",
    "NeighborhoodUnion",
    "Observer",
    "Progress",
    "Result",
    "Rounds",
    "Run",
    "Runner",
    "RunnerStatistics",
    "Search",
    "SimulatedAnnealing",
    "Snapshot",
    "Solution",
    "Solver",
    "StateManager",
    "SteepestDescent",
    "StopReason",
    "TabuSearch",
    "TokenRing",
    "build_solver",
    "compiled",
    "current_deadline",
    "load_solver",
    "read_text",
    "suggest",
]

# Searched in this order. Nothing is imported before it is used, so commands start at once.
_HOMES = (
    "errors",
    "files",
    "model",
    "backend",
    "search",
    "runners",
    "solvers",
    "config",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in __all__:
            for home in _HOMES:
                module = import_module(f"easylocal.{home}")
                if name in module.__all__:
                    globals()[name] = getattr(module, name)
                    return globals()[name]
        raise AttributeError(f"module 'easylocal' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
