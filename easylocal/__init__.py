"""Local search in plain Python classes, at the speed of machine code."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from easylocal.arguments import check_count, check_number
    from easylocal.backend import compiled
    from easylocal.config import build_solver, load_solver
    from easylocal.discovery import find_problem
    from easylocal.errors import CompileError, CostError, FallbackWarning, InputError, suggest
    from easylocal.experiments import Experiment, load_experiment
    from easylocal.files import read_text, read_toml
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
    from easylocal.moves import DestroyAndRepair
    from easylocal.objects import stored
    from easylocal.observers import LoggingObserver, ProgressDisplay, Trace
    from easylocal.problem import Problem
    from easylocal.runners import (
        BestKicker,
        FirstDescent,
        FirstKicker,
        GreatDeluge,
        HillClimbing,
        LateAcceptance,
        RandomKicker,
        Runner,
        SimulatedAnnealing,
        SteepestDescent,
        TabuSearch,
        run_alone,
    )
    from easylocal.search import (
        Deadline,
        Observer,
        OperatorStatistics,
        PenaltyStatistics,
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
    from easylocal.solvers import (
        AdaptivePenalties,
        IteratedLocalSearch,
        MultiStart,
        Solver,
        TokenRing,
        VariableNeighborhoodDescent,
    )
    from easylocal.testing import MoveError, MoveReport, NeighborhoodReport, check_moves
    from easylocal.tuning import Study, TuningResult, load_study

__all__ = [
    "FORBIDDEN",
    "NO_CHANGE",
    "AdaptivePenalties",
    "BestKicker",
    "CompileError",
    "Cost",
    "CostComponent",
    "CostError",
    "Deadline",
    "DeltaCost",
    "DestroyAndRepair",
    "Experiment",
    "FallbackWarning",
    "FirstDescent",
    "FirstKicker",
    "GreatDeluge",
    "HillClimbing",
    "InputError",
    "IteratedLocalSearch",
    "LateAcceptance",
    "LoggingObserver",
    "MoveError",
    "MoveReport",
    "MultiStart",
    "NeighborhoodExplorer",
    "NeighborhoodReport",
    "NeighborhoodUnion",
    "Observer",
    "OperatorStatistics",
    "PenaltyStatistics",
    "Problem",
    "Progress",
    "ProgressDisplay",
    "RandomKicker",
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
    "Study",
    "TabuSearch",
    "TokenRing",
    "Trace",
    "TuningResult",
    "VariableNeighborhoodDescent",
    "build_solver",
    "check_count",
    "check_moves",
    "check_number",
    "compiled",
    "current_deadline",
    "find_problem",
    "load_experiment",
    "load_solver",
    "load_study",
    "read_text",
    "read_toml",
    "run_alone",
    "stored",
    "suggest",
]

# Searched in this order. Nothing is imported before it is used, so commands start at once.
_HOMES = (
    "errors",
    "arguments",
    "files",
    "model",
    "objects",
    "backend",
    "moves",
    "search",
    "runners",
    "solvers",
    "config",
    "observers",
    "problem",
    "discovery",
    "testing",
    "experiments",
    "tuning",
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
