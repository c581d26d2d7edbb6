"""Reading the settings that experiments and studies share, from a file or as arguments."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from easylocal.arguments import check_count
from easylocal.discovery import find_problem
from easylocal.errors import InputError, suggest
from easylocal.files import read_toml
from easylocal.problem import FilePath, Problem

__all__ = ["as_list", "as_problem", "as_seeds", "load_settings"]

T = TypeVar("T")

FORMAT_VERSION = 1
_MOST_SEEDS = 1_000_000


def load_settings(path: FilePath, build: Callable[..., T], required: Iterable[str]) -> T:
    """Call `build` with the keys of a TOML file, and with the file's folder as `base`."""
    table = read_toml(path)
    known = inspect.signature(build).parameters.keys() - {"base"}
    try:
        version = table.pop("format_version", FORMAT_VERSION)
        if version != FORMAT_VERSION or isinstance(version, bool):
            raise InputError(
                f"format_version is {version!r}, but this release reads {FORMAT_VERSION}. "
                "Correct it, or upgrade easylocal."
            )
        for key in table:
            if key not in known:
                raise InputError(f"the key {key!r} is unknown. {suggest(key, known)}")
        for key in required:
            if key not in table:
                raise InputError(f"the key {key!r} is missing. Add it.")
        return build(**table, base=Path(path).parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def as_problem(problem: object, base: Path) -> Problem[Any] | None:
    if isinstance(problem, str):
        is_file = problem.endswith(".py") or ".py:" in problem
        return find_problem(str(base / problem) if is_file else problem)
    if not isinstance(problem, Problem | None):
        raise InputError(f"problem is {problem!r}. Use a Problem, or the name of one.")
    return problem


def as_list(name: str, value: object) -> list[Any]:
    if isinstance(value, str | os.PathLike):
        return [value]
    if not isinstance(value, Iterable):
        raise InputError(f"{name} is {value!r}. Use a list.")
    return list(value)


def as_seeds(seeds: object) -> list[int]:
    if isinstance(seeds, Iterable) and not isinstance(seeds, str | Mapping):
        if listed := list(dict.fromkeys(check_count("a seed", seed) for seed in seeds)):
            return listed
        raise InputError("seeds is empty. Give a count, or list them.")
    if (count := check_count("seeds", seeds, least=1)) > _MOST_SEEDS:
        raise InputError(f"seeds is {count}, which counts the runs. For one seed, write [{count}].")
    return list(range(count))
