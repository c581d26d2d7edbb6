"""Solvers: they build the first state and decide which runner goes next, a file each."""

from easylocal.solvers.multi_start import MultiStart
from easylocal.solvers.solver import Part, Solver
from easylocal.solvers.token_ring import TokenRing

__all__ = ["MultiStart", "Part", "Solver", "TokenRing"]
