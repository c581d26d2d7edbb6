"""Reading small text files as people save them, and writing so that a crash loses nothing."""

import codecs
import errno
import os
import secrets
import shutil
import sys
import time
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from easylocal.errors import InputError

__all__ = ["read_text", "read_toml", "write_atomically"]

_LARGEST_TEXT = 64 * 2**20
_RETRY_SECONDS = (0.01, 0.05, 0.2, 0.5)


def read_text(path: str | os.PathLike[str]) -> str:
    """Return the text of a file in UTF-8, or in UTF-16 with its mark, with plain line ends."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(_LARGEST_TEXT + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}. Check the path.") from None
    if len(content) > _LARGEST_TEXT:
        raise InputError(f"{path}: it is over {_LARGEST_TEXT >> 20} MiB. Check the path.")
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: byte {content[error.start]:#x} is not text. Save it as UTF-8."
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Return the table in the TOML file at `path`, or raise an InputError that names the file."""
    try:
        return tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML: {error}.") from None


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file at `path` with `content` in one step, or raise OSError and leave it be.

    Text is written as UTF-8.
    """
    target = Path(os.path.realpath(path))  # write through a symbolic link, not over it
    if target.exists() and not (target.is_file() or target.is_dir()):
        raise OSError(errno.EINVAL, "it is a device or a pipe", os.fspath(path))
    # A name may have 255 bytes, and a character up to four.
    temporary = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            _sync(file.fileno())
        with suppress(OSError):  # there may be no such file yet, or no modes on this file system
            shutil.copymode(target, temporary)
        _replace(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _sync(descriptor: int) -> None:
    """Wait until the open file is on the disk, if its file system offers that."""
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise


def _replace(source: Path, target: Path) -> None:
    """Rename `source` to `target`. Windows refuses that while, say, a virus scanner reads one."""
    for seconds in _RETRY_SECONDS if sys.platform == "win32" else ():
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(seconds)
    source.replace(target)
