"""The shipped solvers, which are the TOML files in this folder, and `solve`."""

from problems.msd.solvers.catalog import SOLVERS, build, neighborhoods
from problems.msd.solvers.solving import solve

__all__ = ["SOLVERS", "build", "neighborhoods", "solve"]
