"""Finding a plug-in by the name that the user gave. This runs its code, as an import does."""

import hashlib
import importlib
import importlib.util
import sys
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


def _import(name: str) -> ModuleType | None:
    """Import a module, also from the working folder. A failure inside it is the user's to see."""
    if not all(part.isidentifier() for part in name.split(".")):
        return None
    top = name.partition(".")[0]
    if Path(f"{top}.py").is_file() or Path(top).is_dir():
        _extend_path(Path.cwd())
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
    _extend_path(path.parent)  # so that it finds the files beside it, as a script does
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


def _extend_path(folder: Path) -> None:
    if str(folder) not in sys.path:
        sys.path.append(str(folder))  # last, so that it hides no installed module
    importlib.invalidate_caches()
