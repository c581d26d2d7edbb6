"""Keeping the import path of a module after it has moved, for programs and pickles that name it."""

import sys
from collections.abc import Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

__all__ = ["keep_importable"]


def keep_importable(new_paths: Mapping[str, str]) -> None:
    """Have the import of each key of `new_paths` give the module that its value names."""
    sys.meta_path.append(_Redirect(new_paths))


class _Redirect:
    """A finder and a loader. It has no base class, as `importlib.abc` is slow to import."""

    def __init__(self, new_paths: Mapping[str, str]) -> None:
        self._new_paths = new_paths

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in self._new_paths else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self._new_paths[module.__name__])
