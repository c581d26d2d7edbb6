"""A state as text, for a class that does not say how it is written."""

import sys

import numpy as np

from easylocal.backend.objects import attributes, is_plain

__all__ = ["state_text"]

_DEEPEST = 4


def state_text(state: object, most_items: int = sys.maxsize, _depth: int = 0) -> str:
    """Return the class's own repr, or else its attributes. Longer arrays lose their middle."""
    cls: type = type(state)
    if isinstance(state, np.ndarray):
        plain = np.array2string(state, threshold=most_items, separator=", ", max_line_width=10**9)
        return " ".join(plain.split()).replace("[ ", "[")
    has_repr = any("__repr__" in vars(base) for base in cls.__mro__[:-1])
    if is_plain(cls) and not has_repr and _depth < _DEEPEST:
        fields = (
            f"{name}={state_text(value, most_items, _depth + 1)}"
            for name, value in attributes(state).items()
        )
        return f"{cls.__name__}({', '.join(fields)})"
    with np.printoptions(threshold=most_items, legacy="1.25"):
        return repr(state)
