"""Standard output and standard error that survive a full disk or a closed pipe."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

__all__ = ["TolerantStream", "tolerant_streams"]


class TolerantStream:
    """Passes text on to `stream`, but keeps a failure in `error` and does not raise it.

    So a command goes on to write its files. Python gives None as the `stream` of a process that
    was started with that stream closed.
    """

    def __init__(self, stream: TextIO | None) -> None:
        self.error: OSError | None = None
        self._is_closed = stream is None
        self._stream = stream or io.StringIO()
        if isinstance(stream, io.TextIOWrapper):  # a name may not fit the locale's encoding
            stream.reconfigure(errors="backslashreplace")

    def write(self, text: str) -> int:
        with self._keeping_error():
            self._stream.write(text)
            if text and self._is_closed:
                raise OSError(errno.EBADF, "it is closed")
        return len(text)

    def flush(self) -> None:
        with self._keeping_error():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _keeping_error(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.error = self.error or error
            # Python flushes once more as it ends, and would exit with 120 if that failed too.
            with suppress(OSError), open(os.devnull, "wb") as null:  # noqa: PTH123 (a device)
                os.dup2(null.fileno(), self._stream.fileno())


@contextmanager
def tolerant_streams() -> Iterator[TolerantStream]:
    """Make `sys.stdout` and `sys.stderr` tolerant within the block, and give the former."""
    # A closed standard stream is opened on the null device. Otherwise the next file to be opened
    # would take its number, and with it what libraries and child processes print.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    stdout: Any = TolerantStream(sys.stdout)
    stderr: Any = TolerantStream(sys.stderr)
    with redirect_stdout(stdout), redirect_stderr(stderr):
        yield stdout
