"""Machine code on disk: a file per program, so that programs cannot harm one another."""

import contextlib
import hashlib
import os
import sys
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from easylocal.files import write_atomically

__all__ = ["cache_file", "read", "write"]

_CHECKSUM_BYTES = 32
_MOST_FILES = 2000


@cache
def _backend_digest() -> bytes:
    sources = sorted(Path(__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).digest()


def cache_file(key: str, toolchain: str) -> Path:
    """Return where the program with `key` is kept, for this version of LLVM and processor."""
    chosen = os.environ.get("EASYLOCAL_CACHE_DIR")
    if not chosen and (numba_cache := os.environ.get("NUMBA_CACHE_DIR")):
        chosen = f"{numba_cache}/easylocal"
    folder = Path(chosen) if chosen else user_cache_path("easylocal", appauthor=False)
    name = hashlib.sha256(f"{key} {toolchain} {sys.version}".encode() + _backend_digest())
    return folder / f"{name.hexdigest()[:32]}.code"


def read(file: Path) -> bytes | None:
    """Return what was written, or None if the file is missing or damaged."""
    try:
        content = file.read_bytes()
    except OSError:
        return None
    checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    if hashlib.sha256(code).digest() != checksum:
        return None
    with contextlib.suppress(OSError):
        file.touch()
    return code


def write(file: Path, code: bytes) -> None:
    """Keep `code` if the folder allows it, and drop the least recently used beyond a limit."""
    with contextlib.suppress(OSError):  # without a cache, the next run compiles again
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(file, hashlib.sha256(code).digest() + code)
        by_age = sorted(file.parent.glob("*.code"), key=lambda path: path.stat().st_mtime)
        for old in by_age[:-_MOST_FILES]:
            old.unlink()
