"""The description of a plug-in, from which the command and experiments do the rest."""

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from easylocal.config import build_solver, load_solver
from easylocal.errors import InputError, suggest
from easylocal.model import NeighborhoodExplorer, StateManager
from easylocal.objects import state_text
from easylocal.persistence.names import name_solver
from easylocal.solvers import Solver
from easylocal.tracebacks import user_line

__all__ = ["Problem"]

State = TypeVar("State")
FilePath = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Problem(Generic[State]):
    """How to read a problem's instances, and what to solve them with."""

    load: Callable[..., Any]
    """Reads a Path into a StateManager, or into a list or a dict of them if it holds several.

    Its further parameters are the options of reading.
    """
    neighborhoods: Callable[[Any], Mapping[str, NeighborhoodExplorer[State, Any]]]
    """Builds a manager's explorers, under the names that solver files use."""
    solvers: Mapping[str, FilePath | Mapping[str, Any]] = field(default_factory=dict)
    """Solver files, or their content, by name. The default is "default", or else the first."""
    classes: Sequence[type] = ()
    """The plug-in's own Runner and Solver subclasses, which solver files may name."""
    show: Callable[[Any, State], str] = lambda manager, state: state_text(state)
    """Writes a state of a manager for people to read."""
    export: Callable[[Any, State], object] = lambda manager, state: state
    """Returns what JSON should hold of a state: dicts, lists, arrays or plain objects."""
    samples: Callable[[], Sequence[StateManager[State]]] = tuple
    """Builds small instances, on which `easylocal compile` works if it is given no file."""
    description: str = ""

    def instances(self, path: FilePath, /, **options: Any) -> dict[str, StateManager[State]]:
        """Return a file's instances by name. Unless `load` names them, they count from "1"."""
        if options:
            self._check_options(options)
        try:
            loaded = self.load(Path(path), **options)
        except OSError as error:
            cause = error.strerror or str(error).rstrip(".")
            raise InputError(
                f"{error.filename or path}: cannot read it: {cause}. Check the path."
            ) from None
        except InputError:
            raise
        except ValueError as error:  # what int(), NumPy and decoders make of a wrong file
            raise InputError(
                f"{path}: cannot be read as an instance: {str(error).rstrip('.')} "
                f"(in {user_line(error) or 'load'}). Check that it is a file of this problem."
            ) from error
        if not isinstance(loaded, Mapping):
            loaded = dict(enumerate(loaded if isinstance(loaded, Sequence) else [loaded], 1))
        if not loaded:
            raise InputError(f"{path}: it holds no instance. Check the path.")
        for manager in loaded.values():
            if not isinstance(manager, StateManager):
                raise InputError(
                    f"{path}: the problem's load gave a {type(manager).__name__}. "
                    "Return a StateManager, or a list or a dict of them."
                )
        return {str(name): manager for name, manager in loaded.items()}

    def instance(
        self, path: FilePath, name: str | int | None = None, /, **options: Any
    ) -> StateManager[State]:
        """Return the instance called `name`, which a file of one instance does not need."""
        instances = self.instances(path, **options)
        names = list(instances)
        if name is None and len(names) == 1:
            return instances[names[0]]
        if str(name) in instances:
            return instances[str(name)]
        fault = (
            f"it holds {len(names)} instances" if name is None else f"it has no instance {name!r}"
        )
        listed = names if len(names) <= 8 else [*names[:3], "...", names[-1]]
        raise InputError(f"{path}: {fault}. Choose from: {', '.join(listed)}.")

    def explorers(
        self, manager: StateManager[State]
    ) -> Mapping[str, NeighborhoodExplorer[State, Any]]:
        """Return the manager's neighborhoods by name."""
        neighborhoods = self.neighborhoods(manager)
        if not isinstance(neighborhoods, Mapping) or not neighborhoods:
            raise InputError(
                f"The problem's neighborhoods gave {neighborhoods!r}. "
                'Return a dict of explorers, such as {"swap": Swaps(manager)}.'
            )
        return neighborhoods

    def solver_source(self, name: FilePath | None = None) -> FilePath | Mapping[str, Any] | None:
        """Return the file or content behind a name or path; None if the plug-in has no default."""
        if name is None or (name == "default" and name not in self.solvers):
            return self.solvers.get("default", next(iter(self.solvers.values()), None))
        if isinstance(name, str) and name in self.solvers:
            return self.solvers[name]
        if isinstance(name, os.PathLike) or name.lower().endswith(".toml") or Path(name).is_file():
            return name
        hint = suggest(name, {"default", *self.solvers})
        raise InputError(f"solver {name!r} is unknown. {hint} Or give the path of a .toml file.")

    def solver(
        self, manager: StateManager[State], name: FilePath | Mapping[str, Any] | None = None
    ) -> Solver[State]:
        """Build a solver from its name, a file's path or a file's content, or the default one."""
        neighborhoods = self.explorers(manager)
        source = name if isinstance(name, Mapping) else self.solver_source(name)
        if source is None:
            annealing = {"type": "simulated_annealing", "neighborhood": list(neighborhoods)}
            source = {"type": "token_ring", "runners": [annealing], "use_budget": True}
        if isinstance(source, Mapping):
            solver = build_solver(source, manager, neighborhoods, self.classes)
        else:
            solver = load_solver(source, manager, neighborhoods, self.classes)
        if name is None or (isinstance(name, str) and name in {"default", *self.solvers}):
            name_solver(solver, name or "default")
        return solver

    def _check_options(self, options: Mapping[str, Any]) -> None:
        _, *parameters = inspect.signature(self.load).parameters.values()
        known = [parameter.name for parameter in parameters]
        if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
            for name in sorted(options.keys() - known):
                raise InputError(f"the problem has no option {name!r}. {suggest(name, known)}")
