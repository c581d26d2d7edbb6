"""Fingerprints that tell one instance, or one solver, from another."""

import dis
import inspect
from array import array
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial
from itertools import pairwise
from types import CellType, FunctionType, MethodType
from typing import Any

import numpy as np

from easylocal.backend.bytecode import names_in, nested_code
from easylocal.backend.program import is_framework
from easylocal.model import StateManager
from easylocal.moves import DestroyAndRepair
from easylocal.moves.ready_made import ReadyMadeMoves
from easylocal.objects.declared import DECLARED
from easylocal.objects.fingerprint import fingerprint
from easylocal.objects.inspection import attributes, is_library, is_plain, is_shared_by_copies
from easylocal.objects.walk import parts, parts_of_state, walk
from easylocal.search.protocols import SolverLike

__all__ = ["Fingerprints", "evaluate_once"]

_BUILDING = {"random_state", "greedy_state"}
_OF_INSTANCE = _BUILDING | {"cost", "evaluate", "lower_bound"}
_CALLED_BY_A_SEARCH = _OF_INSTANCE | {
    *("delta", "moves", "apply", "random_move", "first_move", "next_move", "prepare", "price"),
    *("tabu_key", "banned_key", "related", "cost_scale", "setup", "step", "improve"),
    *("__call__", "__getitem__", "__iter__"),
}
_LOOKUPS = ("LOAD_ATTR", "LOAD_METHOD")
_FILLING = ("append", "extend", "insert", "add", "clear")
_BUFFERS = (np.ndarray, array, bytearray, deque)  # in which an explorer works or remembers


def evaluate_once(manager: StateManager[Any]) -> None:
    """Evaluate a fixed state, so that working arrays hold the same whatever ran before."""
    with suppress(Exception):  # the search will meet the same error, and report it in its place
        manager.evaluate(manager.random_state(np.random.default_rng(0)))


class Fingerprints:
    """Fingerprints the data of `manager` and of `solver`, and leaves their working memory out.

    Working memory is an attribute that is assigned by a method which a search may call.
    """

    def __init__(self, manager: StateManager[Any], solver: SolverLike | None = None) -> None:
        self._manager = manager
        self._solver = solver
        held = [value for _, value in walk([manager, solver], _held)]
        found = set(map(type, held))
        self._methods = [(cls, *method) for cls in found if is_plain(cls) for method in _of(cls)]
        self._working_memory = {cls: _cached(cls) for cls in found}
        self._callbacks = {id(one): one for one in _callbacks(held)}
        self._scratch = {id(cell) for one in self._callbacks.values() for cell in _changed(one)}
        bound = {one.__name__ for one in self._callbacks.values() if inspect.ismethod(one)}
        for cls, function in self._reachable(_CALLED_BY_A_SEARCH | bound):
            if cls is not None and not hasattr(cls, "step"):  # a run works on a copy of its runner
                self._working_memory[cls] |= _assigned(cls, function)

    def of_instance(self, *, with_all_globals: bool) -> str:
        """Hash what the manager's own `fingerprint` returns, or else its data.

        Its data includes the global numbers and sequences from which it builds states.
        `with_all_globals` adds every other global that it or its components read.
        """
        own = vars(type(self._manager)).get("fingerprint")
        if inspect.isfunction(own) and len(inspect.signature(own).parameters) == 1:
            return fingerprint(own(self._manager), self._instance_data)
        outer = {
            name: value
            for _, function in self._reachable(_OF_INSTANCE if with_all_globals else _BUILDING)
            for name, value in _outer_values(function)
            if with_all_globals or isinstance(value, int | np.ndarray | list | tuple)
        }
        before = {name: fingerprint(value, self._instance_data) for name, value in outer.items()}
        evaluate_once(self._manager)  # and what this changes, such as a count of calls, is no data
        fixed = {k: v for k, v in before.items() if v == fingerprint(outer[k], self._instance_data)}
        return fingerprint([self._manager, fixed], self._instance_data)

    def of_solver(self) -> str:
        """Hash the solver's parameters, and those of its runners and explorers."""
        return fingerprint(self._solver, self._parameters)

    def is_working_memory(self, owner: object, name: str) -> bool:
        return name in self._working_memory.get(type(owner), ())

    def _instance_data(self, value: Any) -> dict[str, Any] | None:
        return _bound_in(value) or self._data(value)

    def _data(self, value: Any) -> dict[str, Any] | None:
        if not is_plain(type(value)):
            return parts(value)
        own = attributes(value).items()
        return {f".{name}": item for name, item in own if not self.is_working_memory(value, name)}

    def _parameters(self, value: Any) -> dict[str, Any] | None:
        """Our classes count by their arguments that differ from the defaults, in any release."""
        if parts_of_state(value) == {}:
            return None
        found = (id(value) in self._callbacks and _bound_in(value)) or self._data(value) or {}
        if isinstance(value, FunctionType):
            scratch = {f".{name}" for name, cell in _named(value) if id(cell) in self._scratch}
            found = {step: item for step, item in found.items() if step not in scratch}
        for cls in type(value).__mro__:
            if (cls in DECLARED or is_framework(cls)) and is_plain(cls):
                parameters = inspect.signature(cls).parameters
                if cls is type(value):
                    found = {f".{name}": getattr(value, name, None) for name in parameters}
                for name, parameter in parameters.items():
                    if repr(found.get(f".{name}")) == repr(parameter.default):
                        found.pop(f".{name}", None)
        return {step: item for step, item in found.items() if not isinstance(item, _BUFFERS)}

    def _reachable(self, names: set[str]) -> list[tuple[type | None, FunctionType]]:
        """Return the methods with these `names`, and all that they may call, with their classes."""
        found: list[tuple[type | None, FunctionType]] = [
            (cls, function) for cls, name, function, _ in self._methods if name in names
        ]
        for _, caller in found:  # grows on the way
            used = names_in(caller.__code__)
            callees: list[tuple[type | None, Any]] = [
                (cls, function)
                for cls, name, function, is_property in self._methods
                if name in (used.mentioned if is_property else used.called)
            ]
            callees += [(None, value) for _, value in _outer_values(caller, functions=True)]
            found += [callee for callee in callees if callee not in found]
        return found


def _callbacks(held: list[Any]) -> list[Any]:
    """Return the operators and filters that ready-made explorers call, and what they wrap."""
    found: list[Any] = []
    for value in held:
        if isinstance(value, DestroyAndRepair):
            found += [*value.destroy.values(), *value.repair.values()]
        elif isinstance(value, ReadyMadeMoves) and value.filter:
            found.append(value.filter)
    return found + [one.func for one in found if isinstance(one, partial)]


def _of(cls: type) -> Iterator[tuple[str, FunctionType, bool]]:
    """Yield the name and the function of each method, and whether it is a property."""
    for base in cls.__mro__:
        for name, member in vars(base).items():
            function = member.fget if isinstance(member, property) else member
            if isinstance(function, FunctionType) and not name.endswith("init__"):
                yield name, inspect.unwrap(function), isinstance(member, property)


def _bound_in(value: Any) -> dict[str, Any] | None:
    """Return the data that a closure, a partial function or a bound method carries."""
    if isinstance(value, partial):
        return {".func": value.func, ".args": value.args, ".keywords": value.keywords}
    if isinstance(value, MethodType):
        return {".__self__": value.__self__}
    if not isinstance(value, FunctionType) or is_library(value) or is_framework(value):
        return None
    fixed = {f".{name}": item for name, item in _unwritten(value, _cells(value)).items()}
    return fixed | ({".__defaults__": value.__defaults__} if value.__defaults__ else {})


def _held(value: Any) -> dict[str, Any] | None:
    return _bound_in(value) or parts(value)


def _named(function: FunctionType) -> Iterator[tuple[str, CellType]]:
    return zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)


def _changed(callback: Any) -> list[CellType]:
    """Return the outer variables that a closure assigns or fills, which others may share."""
    if not isinstance(callback, FunctionType):
        return []
    steps = [one for code in nested_code(callback.__code__) for one in dis.get_instructions(code)]
    names = {
        one.argval
        for one, after in pairwise(steps)
        if one.opname == "STORE_DEREF"
        or (one.opname == "LOAD_DEREF" and after.opname in _LOOKUPS and after.argval in _FILLING)
    }
    return [cell for name, cell in _named(callback) if name in names]


def _cells(function: FunctionType) -> dict[str, Any]:
    values = {}
    for name, cell in _named(function):
        with suppress(ValueError):  # it is not assigned yet
            values[name] = cell.cell_contents
    return values


def _unwritten(function: FunctionType, values: dict[str, Any]) -> dict[str, Any]:
    """Return the outer `values` but those that `function` assigns, and the dicts that it fills."""
    steps = list(dis.get_instructions(function))
    starts = [one.positions and one.positions[::2] for one in steps]  # the line and the column
    stores = {at for one, at in zip(steps, starts, strict=True) if one.opname == "STORE_SUBSCR"}
    written = {one.argval for one in steps if one.opname == "STORE_DEREF"} | {
        one.argval
        for one, at in zip(steps, starts, strict=True)
        if one.opname in ("LOAD_GLOBAL", "LOAD_DEREF")
        and at in stores
        and isinstance(values.get(one.argval), dict)
    }
    return {name: value for name, value in values.items() if name not in written}


def _assigned(cls: type, method: FunctionType) -> frozenset[str]:
    """Return the attributes that `method` may assign on an object of its own class.

    What a manager or a component assigns on another object, as in `state.size = self.size`,
    is not its own.
    """
    code = method.__code__
    if not is_shared_by_copies(cls):
        return names_in(code).assigned
    steps = (one for inner in nested_code(code) for one in dis.get_instructions(inner))
    return frozenset(
        store.argval
        for owner, store in pairwise(one for one in steps if one.opname != "EXTENDED_ARG")
        if store.opname == "STORE_ATTR"
        and (owner.opname == "SWAP" or owner.argrepr.split(", ")[-1:] == [*code.co_varnames[:1]])
    )  # an augmented assignment swaps, and one instruction may load two variables


def _cached(cls: type) -> set[str]:
    members = (item for base in cls.__mro__ for item in vars(base).items())
    return {"__orig_class__", *(name for name, m in members if isinstance(m, cached_property))}


def _outer_values(function: FunctionType, *, functions: bool = False) -> Iterator[tuple[str, Any]]:
    """Yield the data, or else the `functions`, that a user's function reads from outside itself."""
    if is_framework(function):
        return
    code = function.__code__
    values = {name: function.__globals__.get(name) for name in names_in(code).global_}
    for name, value in _unwritten(function, values | _cells(function)).items():
        if isinstance(value, FunctionType):
            if functions and not is_library(value):
                yield name, inspect.unwrap(value)
        elif not (functions or value is None or callable(value) or inspect.ismodule(value)):
            yield f"{code.co_qualname}.{name}", value
