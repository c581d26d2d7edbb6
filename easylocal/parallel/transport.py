"""Sending a plug-in to workers that may be unable to import it, and its states to and fro."""

import copy
import io
import marshal
import os
import pickle
import secrets
import site
import sys
import sysconfig
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import CodeType, ModuleType
from typing import Any, Generic, TypeVar
from weakref import WeakValueDictionary

import cloudpickle
import numpy as np

from easylocal.errors import InputError
from easylocal.model import CostComponent, StateManager

__all__ = ["Endpoint", "Pickled"]

T = TypeVar("T")

_PICKLING_ERRORS = (pickle.PicklingError, TypeError, AttributeError, ValueError, RuntimeError)
_packed_here: "WeakValueDictionary[str, Endpoint[Any]]" = WeakValueDictionary()
_registry_lock = threading.Lock()


class Endpoint(Generic[T]):
    """A value, and the classes and fixed data in it, which messages about it only refer to.

    So a state comes back as an object of the user's own class, that points to their own manager.
    """

    def __init__(self, value: T, shared: list[object]) -> None:
        self.value = value
        self._shared = shared

    def copy(self) -> "Endpoint[T]":
        """Return a copy that can be used beside this one."""
        constants = {id(thing): thing for thing in self._shared if isinstance(thing, np.ndarray)}
        return copy.deepcopy(self, constants)

    def dumps(self, message: object) -> bytes:
        numbers = {id(thing): number for number, thing in enumerate(self._shared)}

        class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
            def persistent_id(self, thing: object) -> int | None:
                return numbers.get(id(thing))

        file = io.BytesIO()
        try:
            Pickler(file).dump(message)
        except _PICKLING_ERRORS as error:
            raise _unsendable("a state", error) from None
        return file.getvalue()

    def loads(self, message: bytes) -> Any:
        shared = self._shared

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, number: int) -> object:
                return shared[number]

        return Unpickler(io.BytesIO(message)).load()


class Pickled(Generic[T]):
    """A value in a form that any pickler can send. `what` names it in an error."""

    def __init__(self, value: T, what: str) -> None:
        self.token = secrets.token_hex(8)
        try:
            with _loose_files_by_value():
                self._bytes, shared = _pack(value)
        except _PICKLING_ERRORS:  # perhaps only a global of such a file, which an import restores
            try:
                self._bytes, shared = _pack(value)
            except _PICKLING_ERRORS as error:
                raise _unsendable(what, error) from None
        self.original = _packed_here[self.token] = Endpoint(value, shared)

    def __getstate__(self) -> dict[str, object]:
        return {"token": self.token, "_bytes": self._bytes}

    def open(self) -> Endpoint[T]:
        """Return a private copy of the value."""
        # Unpickling a script's class in its own process would cut it off from its globals.
        if original := _packed_here.get(self.token):
            return original.copy()
        unpickler = pickle.Unpickler(io.BytesIO(self._bytes))
        try:
            return Endpoint(unpickler.load(), unpickler.load())
        except ModuleNotFoundError as error:
            raise InputError(
                f"a worker cannot import {error.name}. Install it wherever workers run."
            ) from None


def _pack(value: object) -> tuple[bytes, list[object]]:
    met: dict[int, object] = {}

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, thing: object) -> None:
            is_constant = isinstance(thing, np.ndarray) and not thing.flags.writeable
            if is_constant or isinstance(thing, type | StateManager | CostComponent):
                met[id(thing)] = thing

        def reducer_override(self, thing: object) -> Any:
            if isinstance(thing, CodeType):  # cloudpickle drops the file name, a part of cache keys
                return marshal.loads, (marshal.dumps(thing),)
            return super().reducer_override(thing)

    file = io.BytesIO()
    pickler = Pickler(file)
    pickler.dump(value)
    shared = list(met.values())
    pickler.dump(shared)
    return file.getvalue(), shared


@contextmanager
def _loose_files_by_value() -> Iterator[None]:
    """Have the code of .py files that are in no package travel along, as a script's does."""
    libraries = [sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages()]
    installed = tuple(f"{folder}{os.sep}" for folder in libraries)

    def is_loose(name: str, module: object) -> bool:
        if "." in name or not isinstance(module, ModuleType) or "__path__" in vars(module):
            return False
        file = str(vars(module).get("__file__"))
        return name == module.__name__ and file.endswith(".py") and not file.startswith(installed)

    with _registry_lock:
        registered = cloudpickle.list_registry_pickle_by_value()
        modules = [
            m for n, m in list(sys.modules.items()) if n not in registered and is_loose(n, m)
        ]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            yield
        finally:
            for module in modules:
                with suppress(ValueError):
                    cloudpickle.unregister_pickle_by_value(module)


def _unsendable(what: str, error: Exception) -> InputError:
    return InputError(
        f"{what} cannot be sent to a worker: {error}. "
        "Keep such objects out of the plug-in, or use one worker."
    )
