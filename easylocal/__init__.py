"""Local search in plain Python classes, at the speed of machine code."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from easylocal.errors import CompileError, CostError, FallbackWarning, InputError
    from easylocal.model import (
        Cost,
        CostComponent,
        DeltaCost,
        NeighborhoodExplorer,
        NeighborhoodUnion,
        StateManager,
    )

__all__ = [
    "CompileError",
    "Cost",
    "CostComponent",
    "CostError",
    "DeltaCost",
    "FallbackWarning",
    "InputError",
    "NeighborhoodExplorer",
    "NeighborhoodUnion",
    "StateManager",
]

# Searched in this order. Nothing is imported before it is used, so commands start at once.
_HOMES = (
    "errors",
    "model",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in __all__:
            for home in _HOMES:
                module = import_module(f"easylocal.{home}")
                if name in module.__all__:
                    globals()[name] = getattr(module, name)
                    return globals()[name]
        raise AttributeError(f"module 'easylocal' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
