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

from problems.msd.exact.progress import Progress
from problems.msd.model.instance import Instance
from problems.msd.model.plan import Plan

__all__ = ["watch_highs"]

_POLL_SECONDS = 0.1  # not every system lets Ctrl-C break a longer wait


def watch_highs(
    instance: Instance, start: Plan, deadline: float = math.inf, seed: int = 0
) -> Generator[Progress, None, None]:
    """Yield progress until HiGHS ends or `time.monotonic()` passes `deadline`.

    Closing the generator ends the child. If the child dies, ChildProcessError is raised.
    """
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {__name__}; {__name__}._serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is for the parent
    )
    inbox: SimpleQueue[Progress | None] = SimpleQueue()
    courier = Thread(target=_exchange, args=(child, (instance, start, seed), inbox), daemon=True)
    try:
        courier.start()
        while (left := deadline - time.monotonic()) > 0:
            with suppress(Empty):
                if (progress := inbox.get(timeout=min(left, _POLL_SECONDS))) is None:
                    if status := child.wait():
                        raise ChildProcessError(f"HiGHS ended with status {status}")
                    return
                yield progress
    finally:
        child.kill()
        child.wait()
        courier.join()


def _exchange(
    child: subprocess.Popen[bytes], task: object, inbox: SimpleQueue[Progress | None]
) -> None:
    assert child.stdin
    assert child.stdout
    try:
        with suppress(EOFError, OSError, pickle.UnpicklingError), child.stdin, child.stdout:
            pickle.dump(task, child.stdin)
            child.stdin.flush()
            while True:
                inbox.put(pickle.load(child.stdout))
    finally:
        inbox.put(None)


def _serve() -> None:
    outbox = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not garble the messages
    instance, start, seed = pickle.load(sys.stdin.buffer)
    Thread(target=_exit_with_parent, daemon=True).start()

    from problems.msd.exact.highs import optimize

    def send(progress: Progress) -> None:
        pickle.dump(progress, outbox)
        outbox.flush()

    optimize(instance, start, seed, send)
    os._exit(0)


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns only when the parent is gone
    os._exit(1)
