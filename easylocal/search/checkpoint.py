"""Checkpoint files: a NumPy .npz archive of a picture's arrays and, in one of them, its JSON."""

import io
import json
import os
import zipfile
import zlib
from pathlib import Path
from time import monotonic
from typing import Any

import numpy as np

from easylocal.errors import InputError
from easylocal.files import write_atomically
from easylocal.model import StateManager
from easylocal.search.driver import Driver
from easylocal.search.identity import digest
from easylocal.search.picture import Picture, PictureKeeper
from easylocal.search.protocols import SolverLike
from easylocal.search.search import Search

__all__ = ["Checkpoint", "identify", "read_checkpoint", "write_checkpoint"]

FORMAT_VERSION = 1
_INTERVAL_SECONDS = 0.5
_SHARE_OF_TIME = 0.02  # a large state is saved less often
_WAY_OUT = "Choose another file, or delete this one to start afresh."


def identify(solver: SolverLike, seed: int, initial: object) -> dict[str, object]:
    """Return what a checkpoint must share with the search that resumes it."""
    manager = solver.manager
    manager.evaluate(manager.random_state(np.random.default_rng(0)))  # levels any scratch arrays
    return {
        "instance": digest(manager),
        "solver": digest(solver, skipping=StateManager, arrays=False),
        "seed": seed,
        "initial state": digest(initial),
    }


def write_checkpoint(path: Path, identity: dict[str, object], picture: Picture) -> None:
    header = {"format_version": FORMAT_VERSION, "identity": identity, **picture.facts}
    text = np.frombuffer(json.dumps(header).encode(), dtype=np.uint8)
    archive = io.BytesIO()
    np.savez(archive, header=text, **picture.arrays)  # type: ignore[arg-type]
    try:
        write_atomically(path, archive.getvalue())
    except OSError as error:
        raise InputError(
            f"{path}: cannot write the checkpoint: {error.strerror}. Choose another place."
        ) from None


def read_checkpoint(path: Path, identity: dict[str, object]) -> Picture | None:
    """Return the picture in the file, or None if there is no file yet."""
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        if not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
            raise InputError(f"{path}: cannot write the checkpoint there. Choose another folder.")
        return None
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            arrays = dict(archive)
        facts = json.loads(arrays.pop("header").tobytes())
        version = facts["format_version"]
    except (
        OSError,
        EOFError,
        ValueError,
        LookupError,
        TypeError,
        zipfile.BadZipFile,
        zlib.error,
        NotImplementedError,
        RuntimeError,
    ):
        raise InputError(f"{path}: this is no checkpoint, or a damaged one. {_WAY_OUT}") from None
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path}: format_version is {version!r}, but this release reads {FORMAT_VERSION}. "
            "Upgrade easylocal."
        )
    for what, expected in identity.items():
        if facts.get("identity", {}).get(what) != expected:
            raise InputError(f"{path}: this is a checkpoint of another {what}. {_WAY_OUT}")
    return Picture(facts, arrays)


class Checkpoint(PictureKeeper):
    """Resumes from the file at `path` if there is one, and keeps it up to date."""

    def __init__(self, path: str | os.PathLike[str], identity: dict[str, object]) -> None:
        self._path = Path(path)
        self._identity = identity
        self._due = 0.0
        super().__init__(read_checkpoint(self._path, identity))

    def restore(self, search: Search[Any]) -> None:
        try:
            super().restore(search)
        except InputError as error:
            raise InputError(f"{self._path}: {error}. {_WAY_OUT}") from None

    def offer(self, search: Search[Any], driver: Driver[Any] | None) -> None:
        began = monotonic()
        if began >= self._due or search.stopped:
            write_checkpoint(self._path, self._identity, self.capture(search, driver))
            self._due = began + max(_INTERVAL_SECONDS, (monotonic() - began) / _SHARE_OF_TIME)
