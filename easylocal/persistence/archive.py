"""A tree of JSON values and arrays as a NumPy .npz file, which holds no pickle."""

import io
import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from easylocal.files import write_atomically

__all__ = ["DAMAGE", "read_archive", "write_archive"]

DAMAGE = (
    *(OSError, EOFError, ValueError, LookupError, TypeError, RuntimeError),
    *(zipfile.BadZipFile, zlib.error),
)
"""What reading a damaged file, or one of another kind, may raise."""


def write_archive(path: Path, tree: dict[str, Any]) -> None:
    """Replace the file atomically. The member `header` holds the JSON."""
    arrays: dict[str, Any] = {}

    def set_aside(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        arrays[name := str(len(arrays))] = value
        return {"$array": name}

    text = json.dumps(tree, default=set_aside).encode()
    file = io.BytesIO()
    np.savez(file, header=np.frombuffer(text, dtype=np.uint8), **arrays)
    write_atomically(path, file.getvalue())


def read_archive(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the tree, and its arrays by name."""
    with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
        arrays = dict(archive)
    text = arrays.pop("header").tobytes()
    tree = json.loads(text, object_hook=lambda d: arrays[d["$array"]] if "$array" in d else d)
    return tree, arrays
