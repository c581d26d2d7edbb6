"""Solver files: TOML that builds the same objects as the Python form.

A table's `type` is a class name in snake case, and its other keys are the class's keyword
parameters. Names are looked up only in what the caller registered, so a file never imports code.
"""

import inspect
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from easylocal import runners, solvers
from easylocal.errors import InputError, suggest
from easylocal.files import read_toml
from easylocal.model import NeighborhoodExplorer, NeighborhoodUnion, StateManager
from easylocal.runners import Runner
from easylocal.solvers import Solver, TokenRing

__all__ = ["build_solver", "load_solver"]

State = TypeVar("State")
Neighborhoods = Mapping[str, NeighborhoodExplorer[State, Any]]

FORMAT_VERSION = 1
_DEEPEST = 50


def load_solver(
    path: str | os.PathLike[str],
    manager: StateManager[State],
    neighborhoods: Neighborhoods[State],
    classes: Iterable[type] = (),
) -> Solver[State]:
    """Build the solver that a TOML file describes.

    It may name the `neighborhoods`, the built-in runners and solvers, and your own `classes`.
    """
    table = read_toml(path)
    try:
        return build_solver(table, manager, neighborhoods, classes)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def build_solver(
    table: Mapping[str, Any],
    manager: StateManager[State],
    neighborhoods: Neighborhoods[State],
    classes: Iterable[type] = (),
) -> Solver[State]:
    """Build a solver from the content of a solver file. A lone runner is run once."""
    table = dict(table)
    version = table.pop("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION or isinstance(version, bool):
        raise InputError(
            f"format_version is {version!r}, but this release reads {FORMAT_VERSION}. "
            "Correct it, or upgrade easylocal."
        )
    part = _Builder(manager, neighborhoods, classes).build(table, [])
    return part if isinstance(part, Solver) else TokenRing(manager, [part], max_rounds=1)


def _snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", name).lower()


def _is_buildable(cls: object) -> bool:
    is_part = isinstance(cls, type) and issubclass(cls, Runner | Solver)
    return is_part and not inspect.isabstract(cls)


def _parameters(cls: type) -> dict[str, inspect.Parameter]:
    """Return the parameters after the explorer or manager, following **kwargs to the bases."""
    found: dict[str, inspect.Parameter] = {}
    for base in (base for base in cls.__mro__[:-1] if "__init__" in vars(base)):
        own = list(inspect.signature(vars(base)["__init__"]).parameters.values())[2:]
        named = [p for p in own if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
        found |= {
            p.name: p
            for p in named
            if p.name not in found and (base is cls or p.default is not p.empty)
        }
        if not any(p.kind is p.VAR_KEYWORD for p in own):
            break
    return found


class _Builder:
    def __init__(
        self, manager: StateManager[Any], neighborhoods: Neighborhoods[Any], classes: Iterable[type]
    ) -> None:
        self._manager = manager
        self._neighborhoods = neighborhoods
        built_in = (getattr(home, name) for home in (runners, solvers) for name in home.__all__)
        self._classes = {_snake_case(cls.__name__): cls for cls in filter(_is_buildable, built_in)}
        for cls in classes:
            if not _is_buildable(cls):
                raise InputError(f"classes holds {cls!r}. Pass subclasses of Runner or Solver.")
            self._classes[_snake_case(cls.__name__)] = cls

    def build(self, table: Mapping[str, Any], path: list[str]) -> Any:
        place = f"in {'.'.join(path)}, " if path else ""
        if len(path) > _DEEPEST:
            raise InputError(f"solvers nest more than {_DEEPEST} deep. Flatten them.")
        values = {key: self._value(value, path, key) for key, value in table.items()}
        try:
            return self._construct(values)
        except InputError as error:
            raise InputError(f"{place}{error}") from None

    def _value(self, value: Any, path: list[str], key: str) -> Any:
        if isinstance(value, Mapping):
            return self.build(value, [*path, key])
        if isinstance(value, list):
            return [self._value(item, path, f"{key}[{n}]") for n, item in enumerate(value, 1)]
        return value

    def _construct(self, values: dict[str, Any]) -> Any:
        if "type" not in values:
            raise InputError(f"the key 'type' is missing. {suggest('', self._classes)}")
        kind = values.pop("type")
        if not isinstance(kind, str) or kind not in self._classes:
            raise InputError(
                f"type {kind!r} is unknown. {suggest(_snake_case(str(kind)), self._classes)}"
            )
        cls = self._classes[kind]
        is_runner, parameters = issubclass(cls, Runner), _parameters(cls)
        known = [*parameters, *(("neighborhood", "weights") if is_runner else ())]
        for key in values:
            if key not in known:
                raise InputError(f"{kind} has no key {key!r}. {suggest(key, known)}")
        for name, parameter in parameters.items():
            if parameter.default is parameter.empty and name not in values:
                raise InputError(f"{kind} needs the key {name!r}. Add it.")
        if not is_runner:
            return cls(self._manager, **values)
        weights = None if "weights" in parameters else values.pop("weights", None)
        return cls(self._explorer(values.pop("neighborhood", None), weights), **values)

    def _explorer(self, names: Any, weights: Any) -> NeighborhoodExplorer[Any, Any]:
        if not names:
            raise InputError(
                f"the key 'neighborhood' is missing. {suggest('', self._neighborhoods)}"
            )
        members = []
        for name in names if isinstance(names, list) else [names]:
            if not isinstance(name, str) or name not in self._neighborhoods:
                hint = suggest(str(name), self._neighborhoods)
                raise InputError(f"neighborhood {name!r} is unknown. {hint}")
            members.append(self._neighborhoods[name])
        if not isinstance(weights, list | None):
            raise InputError(f"weights is {weights!r}. Use a list, with a number per neighborhood.")
        is_single = len(members) == 1 and weights is None
        return members[0] if is_single else NeighborhoodUnion(members, weights)
