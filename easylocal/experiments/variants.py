"""The solvers of an experiment: one variant for each point of a parameter grid."""

import copy
import json
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from easylocal.errors import InputError, suggest
from easylocal.files import read_toml
from easylocal.model import StateManager
from easylocal.problem import FilePath, Problem
from easylocal.solvers import Solver

__all__ = ["SolverSource", "Variant", "find_recipe", "find_variants", "variant_at"]

SolverSource = FilePath | Mapping[str, Any] | Callable[..., Solver[Any]]


@dataclass(frozen=True)
class Variant:
    """`recipe` is a solver file's content, None for the default, or a function of a manager."""

    name: str
    recipe: dict[str, Any] | Callable[..., Solver[Any]] | None
    parameters: dict[str, Any]

    def build(self, manager: StateManager[Any], problem: Problem[Any] | None) -> Solver[Any]:
        if not callable(self.recipe):
            assert problem is not None
            return problem.solver(manager, self.recipe)
        solver = self.recipe(manager, **self.parameters)
        if not isinstance(solver, Solver):
            raise InputError(f"its function gave {solver!r}. Return a Solver, such as a TokenRing.")
        return solver

    def settings(self) -> dict[str, Any]:
        """Return what sets this variant apart, as JSON holds it."""
        recipe = None if callable(self.recipe) else self.recipe
        facts = {"solver": recipe, "parameters": self.parameters}
        return json.loads(json.dumps(facts, default=_text))  # type: ignore[no-any-return]


def find_variants(
    solvers: Mapping[str, SolverSource],
    grids: Mapping[str, Any],
    problem: Problem[Any] | None,
    base: Path,
) -> list[Variant]:
    for name in grids.keys() - solvers.keys():
        raise InputError(f"grids: there is no solver {name!r}. {suggest(name, solvers)}")
    variants: dict[str, Variant] = {}
    for name, source in solvers.items():
        recipe = find_recipe(name, source, problem, base)
        axes = dict(_axes(f"grids.{name}", grids.get(name, {})))
        for values in product(*axes.values()):
            parameters = dict(zip(axes, values, strict=True))
            variant = variant_at(name, recipe, parameters, f"grids.{name}")
            variants[variant.name] = variant
    return list(variants.values())


def variant_at(name: str, recipe: Any, parameters: dict[str, Any], place: str) -> Variant:
    """Return `recipe` with these `parameters`, whose dotted keys an error puts after `place`."""
    point = ", ".join(f"{k}={json.dumps(v, default=_text)}" for k, v in parameters.items())
    tuned = recipe if callable(recipe) or not point else _tuned(place, recipe, parameters)
    return Variant(f"{name}({point})" if point else name, tuned, parameters)


def find_recipe(name: str, source: object, problem: Problem[Any] | None, base: Path) -> Any:
    """Return the `recipe` of a variant, from a function, a table, a solver's name or a file."""
    if callable(source):
        return source
    if problem is None:
        raise InputError(f"solver {name} needs a problem that has its neighborhoods. Name one.")
    if isinstance(source, str | os.PathLike):
        is_file = source not in problem.solvers and os.fspath(source).lower().endswith(".toml")
        source = problem.solver_source(base / source if is_file else source)
    elif not isinstance(source, Mapping):
        raise InputError(f"solver {name} is {source!r}. Use a name, a .toml file or a table.")
    if isinstance(source, str | os.PathLike):
        return read_toml(source)
    return None if source is None else dict(source)


def _axes(place: str, grid: object, prefix: str = "") -> Iterator[tuple[str, list[Any]]]:
    """Yield each dotted key with its values. TOML turns a bare dotted key into nested tables."""
    if not isinstance(grid, Mapping):
        raise InputError(f"{place} is {grid!r}. Use a table of parameters and their values.")
    for key, values in grid.items():
        if isinstance(values, Mapping):
            yield from _axes(place, values, f"{prefix}{key}.")
        elif isinstance(values, str) or not hasattr(values, "__len__") or not len(values):
            raise InputError(f"{place}.{prefix}{key} is {values!r}. List the values to try.")
        else:
            yield f"{prefix}{key}", values.tolist() if hasattr(values, "tolist") else list(values)


def _tuned(place: str, recipe: dict[str, Any] | None, parameters: dict[str, Any]) -> dict[str, Any]:
    if recipe is None:
        raise InputError(f"{place}: the problem has no such solver file. Describe the solver.")
    tuned = copy.deepcopy(recipe)
    for path, value in parameters.items():
        *steps, key = path.split(".")
        table: Any = tuned
        for step in steps:
            inner = {k: item for k, item in _items(table).items() if isinstance(item, dict | list)}
            if step not in inner:
                raise InputError(f"{place}.{path}: there is no {step!r}. {suggest(step, inner)}")
            table = inner[step]
        if isinstance(table, list) and key not in _items(table):
            raise InputError(
                f"{place}.{path}: this is a list. Put a position before {key!r}, "
                f"from 1 to {len(table)}."
            )
        table[key if isinstance(table, dict) else int(key) - 1] = copy.deepcopy(value)
    return tuned


def _items(table: dict[str, Any] | list[Any]) -> dict[str, Any]:
    """Return what `table` holds by its steps. Positions in a list count from 1."""
    items = table.items() if isinstance(table, dict) else enumerate(table, 1)
    return {str(key): item for key, item in items}


def _text(value: object) -> str:
    return getattr(value, "__qualname__", None) or repr(value)
