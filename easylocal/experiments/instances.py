"""The instances of an experiment, and their reference costs."""

import csv
import glob
import hashlib
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from easylocal.arguments import check_number
from easylocal.errors import InputError
from easylocal.files import read_text
from easylocal.model import StateManager
from easylocal.persistence import version1
from easylocal.persistence.identity import Fingerprints
from easylocal.problem import FilePath, Problem

__all__ = ["Case", "find_cases", "match_references", "read_references"]


@dataclass(frozen=True)
class Case:
    """An instance, or the `error` that reading it gave. `digest` changes with its content."""

    name: str
    digest: str
    manager: StateManager[Any] | None
    error: str = ""
    location: str = ""
    first_digest: str | None = None
    """What `digest` was in the first release, if that differs."""
    unseen: str | None = None
    """An attribute of the instance that `first_digest` does not cover."""
    part: str = ""
    """Which instance of its file it is."""


def find_cases(
    instances: Iterable[FilePath] | Mapping[str, StateManager[Any]],
    problem: Problem[Any] | None,
    base: Path,
) -> list[Case]:
    """Return the cases of managers by name, or of paths and patterns that start at `base`."""
    if isinstance(instances, Mapping):
        for name, manager in instances.items():
            if not isinstance(manager, StateManager):
                raise InputError(f"instance {name!r} is {manager!r}. Pass a StateManager.")
        return [_of_manager(str(name), manager) for name, manager in instances.items()]
    if problem is None:
        raise InputError("instance files need a problem that reads them. Name one.")
    cases: dict[str, Case] = {}
    files: dict[str, list[Case]] = {}  # as a long list may name one file's instances one by one
    for pattern in instances:
        if not isinstance(pattern, str | os.PathLike):
            raise InputError(f"instances holds {pattern!r}. Use paths or patterns.")
        pattern, only = os.fspath(pattern), None
        if "#" in pattern and not _files(pattern, base):
            pattern, only = pattern.rsplit("#", 1)
        if not (names := _files(pattern, base)):
            raise InputError(f"instances: no file matches {base / pattern}. Check the path.")
        for name in names:
            if name not in files:
                files[name] = list(_read(problem, base / name, name))
            chosen = [case for case in files[name] if only in (None, case.part) or case.error]
            if not chosen:
                problem.instance(base / name, only)  # raises the error that lists the names
            cases |= {case.name: case for case in chosen}
    return list(cases.values())


def _files(pattern: str, base: Path) -> list[str]:
    if (base / pattern).is_file():
        return [PurePath(pattern).as_posix()]
    found = glob.glob(pattern, root_dir=base, recursive=True)  # noqa: PTH207  (it may be absolute)
    return sorted(PurePath(name).as_posix() for name in found if (base / name).is_file())


def _of_manager(name: str, manager: StateManager[Any]) -> Case:
    first = version1.digest(manager)  # before anything has run on the manager
    fingerprints = Fingerprints(manager)
    digest = fingerprints.of_instance(with_all_globals=True)
    unseen = next(version1.unseen_data(manager, fingerprints), None)
    return Case(name, digest, manager, first_digest=first, unseen=unseen)


def _read(problem: Problem[Any], path: Path, name: str) -> Iterator[Case]:
    location, content = path.resolve().as_posix(), ""
    try:
        content = hashlib.sha256(path.read_bytes()).hexdigest()[:32]
        managers = problem.instances(path)
    except Exception as error:  # one broken file must not keep the others from running
        yield Case(name, content, None, str(error) or repr(error), location)
        return
    for inner, manager in managers.items():
        suffix = f"#{inner}" if len(managers) > 1 else ""
        yield Case(name + suffix, content, manager, location=location + suffix, part=inner)


def read_references(path: FilePath) -> dict[str, float]:
    """Read a CSV file whose rows hold an instance's name and its cost. A header is skipped."""
    references: dict[str, float] = {}
    for line, row in enumerate(csv.reader(read_text(path).splitlines()), 1):
        if not any(cell.strip() for cell in row):
            continue
        name, text = [cell.strip() for cell in (*row, "")][:2]
        try:
            cost = int(text) if text.isdecimal() else float(text)
        except ValueError:
            cost = math.nan
        if math.isfinite(cost) and references.setdefault(name, cost) != cost:
            raise InputError(f"{path}, line {line}: {name} has a second cost, {text}. Keep one.")
        if not math.isfinite(cost) and line > 1:
            raise InputError(
                f"{path}, line {line}: {','.join(row)!r} has no cost in its second column. "
                "Write rows such as week.txt,480."
            )
    return references


def match_references(cases: list[Case], references: Mapping[str, float]) -> dict[str, float]:
    """Give each case the reference under its name, or else under the longest end of its path."""
    for name, cost in references.items():
        check_number(f"the reference of {name}", cost)
    matched = {}
    for case in cases:
        steps = case.location.split("/")
        ends = ("/".join(steps[n:]) for n in range(len(steps)))
        for name in (case.name, *ends, PurePath(case.name).stem):
            if name in references:
                matched[case.name] = references[name]
                break
    if references and not matched:
        raise InputError(
            f"references: none names an instance. They have names like {next(iter(references))!r}. "
            f"Use names like {cases[0].name!r}."
        )
    return matched
