"""Solvers: they build the first state and decide which runner goes next, a file each."""

from easylocal.solvers.adaptive_penalties import AdaptivePenalties
from easylocal.solvers.iterated_local_search import IteratedLocalSearch
from easylocal.solvers.multi_start import MultiStart
from easylocal.solvers.solver import Part, Solver
from easylocal.solvers.token_ring import TokenRing
from easylocal.solvers.variable_neighborhood_descent import VariableNeighborhoodDescent

__all__ = [
    "AdaptivePenalties",
    "IteratedLocalSearch",
    "MultiStart",
    "Part",
    "Solver",
    "TokenRing",
    "VariableNeighborhoodDescent",
]
