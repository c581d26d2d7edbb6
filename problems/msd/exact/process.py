"""HiGHS in a child process, where it can be stopped at any moment.

On a large model, HiGHS can look neither at its clock nor at its interrupt flag for many
seconds on end. So the child sends each step of its progress, and the parent kills it in time.
"""

import math
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Generator
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

from problems.msd.exact.progress import Progress
from problems.msd.model.instance import Instance
from problems.msd.model.plan import Plan

__all__ = ["serve", "watch_highs"]

_POLL_SECONDS = 0.1  # not every system lets Ctrl-C break a longer wait

_Message = Progress | ChildProcessError | None


def watch_highs(
    instance: Instance, start: Plan, deadline: float = math.inf, **options: Any
) -> Generator[Progress, None, None]:
    """Yield progress until HiGHS ends or `time.monotonic()` passes `deadline`.

    HiGHS improves on the plan `start` for `instance`, with the `options` of `optimize`. Closing
    the generator ends the child. If the child cannot start or fails, ChildProcessError is raised.
    """
    try:
        child = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__}; {__name__}.serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            # Ctrl-C is for the parent. The first of these says so on POSIX, the second on Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    except OSError as error:
        raise ChildProcessError(f"HiGHS cannot be started ({error.strerror})") from None
    messages: SimpleQueue[_Message] = SimpleQueue()
    reader = Thread(
        target=_exchange, args=(child, (instance, start, options), messages), daemon=True
    )
    try:
        reader.start()
        while (left := deadline - time.monotonic()) > 0:
            with suppress(Empty):
                if (message := messages.get(timeout=min(left, _POLL_SECONDS))) is None:
                    if status := child.wait():
                        raise ChildProcessError(f"HiGHS ended with status {status}")
                    return
                if isinstance(message, ChildProcessError):
                    raise message
                yield message
    finally:
        child.kill()
        child.wait()
        if reader.is_alive():
            reader.join()


def _exchange(
    child: subprocess.Popen[bytes], task: object, messages: SimpleQueue[_Message]
) -> None:
    """Send `task` to `child`, and put all that it answers into `messages`, with None at the end."""
    assert child.stdin
    assert child.stdout
    try:
        with suppress(EOFError, OSError, pickle.UnpicklingError), child.stdin, child.stdout:
            pickle.dump(task, child.stdin)
            child.stdin.flush()
            while True:
                messages.put(pickle.load(child.stdout))
    finally:
        messages.put(None)


def serve() -> None:
    """Run as the child: read a task from stdin, send its progress to stdout, and exit."""
    to_parent = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    with open(os.devnull, "wb") as null:  # noqa: PTH123 (a device)
        os.dup2(null.fileno(), sys.stdout.fileno())  # a stray print must not garble the messages

    def send(message: _Message) -> None:
        to_parent.write(pickle.dumps(message))
        to_parent.flush()

    try:
        instance, start, options = pickle.load(sys.stdin.buffer)
        from problems.msd.exact.highs import optimize

        # On Windows, loading a library can hang while another thread reads stdin.
        Thread(target=_exit_with_parent, daemon=True).start()
        optimize(instance, start, report=send, **options)
    except Exception as error:
        cause = "there is not enough memory" if isinstance(error, MemoryError) else repr(error)
        with suppress(OSError):  # the parent may be gone
            send(ChildProcessError(f"HiGHS failed ({cause})"))
    os._exit(0)


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns only when the parent is gone
    os._exit(1)
