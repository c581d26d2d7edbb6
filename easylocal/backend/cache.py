"""Machine code on disk: a file per program, so that programs cannot harm one another."""

import contextlib
import hashlib
import os
import sys
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from easylocal.errors import InputError
from easylocal.files import write_atomically

__all__ = ["cache_file", "causes_file", "read", "writable_folder", "write"]

_CHECKSUM_BYTES = 32
_MOST_FILES = 2000


@cache
def _backend_digest() -> bytes:
    package = Path(__file__).parents[1]
    sources = sorted([*package.glob("backend/**/*.py"), *package.glob("objects/*.py")])
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).digest()


def _folder() -> Path | None:
    if chosen := os.environ.get("EASYLOCAL_CACHE_DIR"):
        return Path(chosen)
    if numba_cache := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(numba_cache, "easylocal")
    # For a user without a home, some versions of platformdirs raise, and others leave "~" as it is.
    try:
        folder = user_cache_path("easylocal", appauthor=False)
    except (KeyError, OSError, RuntimeError, ValueError):
        return None
    return folder if folder.is_absolute() else None


def writable_folder() -> Path:
    """Create the cache's folder and return it, or raise an InputError if nothing can be kept."""
    if folder := _folder():
        with contextlib.suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if folder.is_dir() and os.access(folder, os.W_OK):
            return folder
    raise InputError(
        f"the cache folder {folder or 'of this user'} cannot be written. "
        "Set EASYLOCAL_CACHE_DIR to one that can."
    )


def cache_file(key: str, toolchain: str) -> Path | None:
    """Return where the program with `key` is kept, or None if the user has no cache folder.

    `toolchain` names all else that the code depends on, such as LLVM's version and the processor.
    """
    if (folder := _folder()) is None:
        return None
    name = hashlib.sha256(f"{key} {toolchain} {sys.version}".encode() + _backend_digest())
    return folder / f"{name.hexdigest()[:32]}.code"


def causes_file(file: Path) -> Path:
    """Return where the causes are kept for which the program of `file` does not compile."""
    return file.with_suffix(".declined")


def read(file: Path | None) -> bytes | None:
    """Return what was written to `file`, or None if it is missing or damaged."""
    if file is None:
        return None
    try:
        content = file.read_bytes()
    except OSError:
        return None
    checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    if hashlib.sha256(code).digest() != checksum:
        return None
    with contextlib.suppress(OSError):
        os.utime(file)  # marks it as recently used
    return code


def write(file: Path | None, code: bytes) -> None:
    """Keep `code` in `file` if possible, and drop the least recently used files beyond a limit."""
    if file is None:
        return
    with contextlib.suppress(OSError):  # without a cache, the next run compiles again
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(file, hashlib.sha256(code).digest() + code)
        by_age = sorted(file.parent.glob(f"*{file.suffix}"), key=lambda path: path.stat().st_mtime)
        for old in by_age[:-_MOST_FILES]:
            old.unlink()
