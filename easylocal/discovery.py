"""Finding a plug-in by the name that the user gave. This runs its code, as an import does."""

import hashlib
import importlib
import importlib.util
import sys
from dataclasses import dataclass
from importlib.machinery import ModuleSpec, PathFinder
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from easylocal.errors import InputError, suggest
from easylocal.problem import Problem

__all__ = ["find_problem", "installed_problems"]

_GROUP = "easylocal.problems"


def installed_problems() -> dict[str, str]:
    """Return the `module:attribute` of each registered problem by name, importing none of them."""
    return dict(sorted((point.name, point.value) for point in entry_points(group=_GROUP)))


def find_problem(name: str) -> Problem[Any]:
    """Return an installed problem, or the one at `module:attribute` or `file.py:attribute`.

    A module or file that holds just one Problem needs no attribute.
    """
    installed = installed_problems()
    address = installed.get(name, name)
    home, _, attribute = address.rpartition(":")
    if not home or not attribute.isidentifier():  # no colon, or that of a Windows drive
        home, attribute = address, ""
    if name in installed:
        module: ModuleType | None = _import_installed(name, home)
    else:
        module = _run_file(Path(home)) if home.endswith(".py") else _import(home)
    if module is None:
        raise InputError(
            f"problem {name!r} is unknown. {suggest(name, installed)} "
            "Name your own as module:attribute or path/to/file.py:attribute."
        )
    found = {key: value for key, value in vars(module).items() if isinstance(value, Problem)}
    problem = getattr(module, attribute, None) if attribute else None
    if isinstance(problem, Problem):
        return problem
    if not attribute and len(found) == 1:
        return found.popitem()[1]
    if not found:
        raise InputError(
            f"{home} holds no easylocal.Problem. Add: problem = Problem(load=..., ...)"
        )
    fault = f"has no Problem called {attribute!r}" if attribute else "holds several problems"
    raise InputError(f"{home} {fault}. {suggest(attribute, found)} Write {home}:NAME.")


def _import_installed(name: str, module: str) -> ModuleType:
    """Import the `module` of the installed problem `name`, and never add the working folder."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if not f"{module}.".startswith(f"{error.name}."):
            raise
    package = module.partition(".")[0]
    origin = _origin(package)
    fix = f"Python takes {origin} for {package}. If that is your own, give it another name"
    raise InputError(
        f"problem {name!r} is installed, but its module {module} cannot be found. "
        f"{fix if origin else 'Install it again'}."
    )


def _import(name: str) -> ModuleType | None:
    """Import a module, also from the working folder. A failure inside it is the user's to see."""
    if not all(part.isidentifier() for part in name.split(".")):
        return None
    path = Path(*name.split("."))
    if path.with_suffix(".py").is_file() or path.is_dir():
        _make_importable(Path.cwd(), wanted=path.parts[0])
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if f"{name}.".startswith(f"{error.name}."):
            return None
        raise


def _run_file(path: Path) -> ModuleType:
    """Import a file once, under its own name unless another module has that."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Check the path.")
    path = path.resolve()
    _make_importable(path.parent)  # so that it finds the files beside it, as a script does
    name = path.stem
    if not name.isidentifier() or _origin(name) != path:
        name = f"problem_{hashlib.sha256(bytes(path)).hexdigest()[:12]}"
    if name not in sys.modules:
        spec = importlib.util.spec_from_file_location(name, path)
        assert spec is not None
        assert spec.loader is not None
        sys.modules[name] = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(sys.modules[name])
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _origin(name: str) -> Path | None:
    """Return the file that `import name` leads to."""
    if name in sys.modules:
        origin = getattr(sys.modules[name], "__file__", None)
    else:
        origin = getattr(importlib.util.find_spec(name), "origin", None)
    return Path(origin).resolve() if origin else None


def _make_importable(folder: Path, wanted: str = "") -> None:
    """Let Python import from `folder`, without hiding the package of an installed problem.

    `wanted` is a top-level name by which the user means the module in `folder`.
    """
    packages = {point.module.partition(".")[0] for point in entry_points(group=_GROUP)} - {wanted}
    importlib.invalidate_caches()
    finder = _FolderFinder(str(folder))
    if finder.folder in sys.path:
        return
    # Even from the end of `sys.path`, a module hides a namespace package of the same name.
    if not any(getattr(finder.find_spec(package), "origin", None) for package in packages):
        sys.path.append(finder.folder)  # which worker processes inherit, unlike a finder
    elif finder not in sys.meta_path:
        sys.meta_path.append(finder)


@dataclass(frozen=True)
class _FolderFinder:
    """Finds the top-level modules in `folder`. Python asks it only after all of `sys.path`."""

    folder: str

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [self.folder]) if path is None else None
