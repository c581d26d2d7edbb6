"""Reading what format version 1 stored. The names here are those of its files, and never change."""

import hashlib
import re
from collections.abc import Iterator
from enum import Enum
from functools import cached_property
from types import FunctionType
from typing import Any

import numpy as np

from easylocal.backend.bytecode import names_in
from easylocal.model import StateManager
from easylocal.objects import clone
from easylocal.objects.declared import declared_attributes
from easylocal.objects.inspection import attributes, is_plain, per_class
from easylocal.objects.walk import walk
from easylocal.persistence.identity import Fingerprints, evaluate_once
from easylocal.persistence.replay import Entry
from easylocal.persistence.saving import Migration, Saved
from easylocal.search import Search, Solution

__all__ = ["Layout", "digest", "identify", "unseen_data", "upgrade_trees"]

_OBJECTS = {
    "easylocal.search.pricing:Snapshot": "Snapshot",
    "easylocal.runners.choice:Choice": "Choice",
    "easylocal.runners.great_deluge:_Level": "Level",
    "easylocal.runners.tabu_list:TabuList": "TabuList",
    "easylocal.runners.tabu_search:_AllMoves": "AllMoves",
    "easylocal.runners.tabu_search:_SomeMoves": "SomeMoves",
}
_TUPLES = {
    "easylocal.model.cost:Cost": ("Cost", "violations", "soft"),
    "easylocal.search.result:Solution": ("Solution", "state", "cost"),
}
_KEYS = {"_at_best": "is_at_best", "_barren": "empty_rounds"}  # the others lost an underscore


def upgrade_trees(saved: Saved, arrays: dict[str, Any]) -> Saved:
    """Put the `arrays` into the encoded trees, and give our classes their declared names."""

    def upgrade(code: Any) -> Any:
        match code:
            case ["array" | "number" as kind, name, is_writeable]:
                return [kind, arrays[name], is_writeable]
            case ["object", name, values]:
                values = {key: upgrade(value) for key, value in values.items()}
                if name in _OBJECTS:
                    return ["declared", _OBJECTS[name], _with_keys(values)]
                return ["object", name, values]
            case ["named", name, items] if name in _TUPLES:
                name, *keys = _TUPLES[name]
                return ["declared", name, dict(zip(keys, map(upgrade, items), strict=True))]
            case list():
                return [list(map(upgrade, p)) if isinstance(p, list) else p for p in code]
        return code

    return saved | {part: upgrade(saved[part]) for part in ("search", "run")}


class Layout(Migration):
    """Rearranges the decoded parts of a `search` that was given `initial`."""

    def __init__(self, search: Search[Any], initial: object) -> None:
        self._search = search
        self._initial = initial
        self._first_cost = None

    def of_search(self, decoded: Any) -> Any:
        state, entries, memory = decoded
        log = [Entry(*self._answer(entry), entry["rng"], None) for entry in entries]
        if self._initial is not None:  # which had no entry
            start = Solution(clone(self._initial), self._search.manager.evaluate(self._initial))
            log.insert(0, Entry("solution", start, self._search.rng.bit_generator.state, None))
        explorers = {_steps(path): value for path, value in memory.items()}
        state, manager = _with_keys(state), self._search.manager
        classes = {type(value) for _, value in walk(self._search.solver)}
        if any("weight" in _working_memory(cls) for cls in classes if is_plain(cls)):
            # The file does not say under which weights its best state has its cost.
            best = Solution(state["best"].state, manager.evaluate(state["best"].state))
            state |= {"best": best, "weights_have_changed": True}
        return {"state": state, "log": log, "explorers": explorers}

    def of_run(self, decoded: Any, runner: object) -> Any:
        state, memory = decoded
        keys = [key for key in declared_attributes(type(runner)) if f"_{key}" in memory]
        return {
            "state": _with_keys(state) | {"first_cost": self._first_cost},
            "runner": {key: memory.pop(f"_{key}") for key in keys},
            "runner's attributes": memory,
        }

    def _answer(self, entry: dict[str, Any]) -> tuple[str, Any]:
        if entry["kind"] == "done":
            return "solution", entry["solution"]
        if entry["kind"] == "solver":
            return "allowance", entry["allowance"]
        if entry["kind"] == "runner":
            self._first_cost = entry["first"]
            return "run", Solution(entry["state"], entry["first"])
        counts = {"evaluations_before": entry["evaluations"], "is_over": entry["is_over"]}
        return "round", _with_keys(entry["memory"]) | counts


def _with_keys(values: dict[str, Any]) -> dict[str, Any]:
    return {_KEYS.get(name, name.removeprefix("_")): value for name, value in values.items()}


def _steps(path: str) -> tuple[str, ...]:
    """Turn a path like `0.deltas1.count` into the steps `[0]`, `.deltas`, `[1]`, `.count`."""
    names = re.sub(r"\.(components|deltas)(\d+)(?=\.)", r".\1.\2", path).split(".")
    return tuple(f"[{name}]" if name.isdigit() else f".{name}" for name in names)


def identify(search: Search[Any], initial: object) -> dict[str, object]:
    """Return the identity that a checkpoint of `search` had."""
    evaluate_once(search.manager)
    return {
        "instance": digest(search.manager),
        "solver": digest(search.solver, skipping=StateManager, arrays=False),
        "seed": search.seed,
        "initial state": digest(initial),
    }


def unseen_data(manager: StateManager[Any], fingerprints: Fingerprints) -> Iterator[str]:
    """Name each attribute that `digest` takes for working memory, although it is data."""
    for _, owner in walk(manager):
        if is_plain(cls := type(owner)):
            for name in sorted(_working_memory(cls) & attributes(owner).keys()):
                if not fingerprints.is_working_memory(owner, name):
                    yield f"{cls.__name__}.{name}"


def digest(
    value: object, *, skipping: type[StateManager[Any]] | tuple[()] = (), arrays: bool = True
) -> str:
    """Hash the data in `value`, but no attribute that one of its methods assigns."""
    hashed = hashlib.sha256()
    for fact in _facts(value, skipping, arrays, {}):
        hashed.update(fact if isinstance(fact, bytes) else repr(fact).encode())
    return hashed.hexdigest()[:32]


def _facts(value: Any, skipping: Any, arrays: bool, seen: dict[int, object]) -> Iterator[object]:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, int | float | str | bytes | range | Enum):
        yield value
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield from (value.dtype.kind, value.shape, value.tobytes()) if arrays else ()
    elif isinstance(value, set | frozenset):
        yield sorted(digest(item) for item in value)
    elif isinstance(value, list | tuple | dict | np.ndarray):
        yield len(value)
        for item in value.items() if isinstance(value, dict) else value:
            yield from _facts(item, skipping, arrays, seen)
    elif hasattr(value, "to_numpy"):  # a data frame
        yield from _facts(value.to_numpy(), skipping, arrays, seen)
    else:
        yield getattr(value, "__qualname__", type(value).__qualname__)
        if is_plain(type(value)) and id(value) not in seen and not isinstance(value, skipping):
            seen[id(value)] = value
            for name, item in sorted(_data(value).items()):
                yield name
                yield from _facts(item, skipping, arrays, seen)


def _data(value: Any) -> dict[str, Any]:
    """Return the attributes that were hashed. A class that has changed says how, None if new."""
    former = value.as_in_version_1() if hasattr(value, "as_in_version_1") else {}
    skipped = _working_memory(type(value)) | former.keys()
    kept = {name: item for name, item in attributes(value).items() if name not in skipped}
    return kept | {name: item for name, item in former.items() if item is not None}


@per_class
def _working_memory(cls: type) -> frozenset[str]:
    names = {"__orig_class__"}
    for base in cls.__mro__:
        for name, member in vars(base).items():
            if isinstance(member, cached_property):
                names.add(name)
            elif isinstance(member, FunctionType) and not name.endswith("init__"):
                names |= names_in(member.__code__).assigned
    return frozenset(names)
