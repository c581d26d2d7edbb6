"""Reading the data of a library's container, whose attributes may also hold caches."""

from collections import deque
from collections.abc import ItemsView, KeysView, Sequence, ValuesView
from typing import Any

import numpy as np

from easylocal.objects.inspection import is_plain

__all__ = ["library_parts"]


def library_parts(value: Any) -> dict[str, Any] | None:
    """Return the parts of a data frame, a graph, a sparse matrix or a sequence, or else None."""
    cls: Any = type(value)
    if hasattr(cls, "to_numpy"):
        labels = {name: getattr(value, name, None) for name in ("columns", "index")}
        return {"": value.to_numpy()} | {f".{k}": v for k, v in labels.items() if not callable(v)}
    if is_plain(cls) or isinstance(value, str | bytes | range | list | tuple | deque):
        return None
    if hasattr(cls, "adjacency") and hasattr(cls, "nodes"):
        nodes = dict(value.nodes(data=True))
        return {".graph": value.graph, ".nodes": nodes, ".adj": dict(value.adjacency())}
    if hasattr(cls, "tocoo"):
        entries = value.tocoo(copy=True)
        entries.sum_duplicates()  # which also sorts them
        places = np.array([entries.row, entries.col], np.int64)
        return {".shape": value.shape, ".coords": places, ".data": entries.data}
    has_items = isinstance(value, Sequence | KeysView | ValuesView | ItemsView)
    return {"": list(value)} if has_items else None
