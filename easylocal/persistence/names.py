"""The names under which problems ship solvers. Such a solver may change between releases."""

from weakref import finalize

from easylocal.search.protocols import SolverLike

__all__ = ["name_of", "name_solver"]

_names: dict[int, str] = {}  # no attribute, which version 1 would have hashed with the solver


def name_solver(solver: SolverLike, name: str) -> None:
    """Note that a problem ships `solver` under `name`, so that it may change between releases."""
    _names[id(solver)] = name
    finalize(solver, _names.pop, id(solver), None)


def name_of(solver: SolverLike) -> str | None:
    """Return the name under which a problem ships `solver`, or None for a user's own."""
    return _names.get(id(solver))
