"""The moment at which a search must end, and the signals that bring it forward."""

import math
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import Any

import numpy as np

from easylocal.arguments import check_number
from easylocal.backend import Clock
from easylocal.backend.primitives import check_signals

__all__ = ["Deadline", "current_deadline"]

_REPEAT_SECONDS = 1.0  # `timeout` and others send one SIGTERM to a process and one to its group


class Deadline:
    """The moment at which work must end: the time limit, or Ctrl-C. Compiled code can use it."""

    def __init__(self, clock: Clock, seconds: float = math.inf, interrupt: Any = None) -> None:
        self.clock = clock
        self.seconds = float(seconds)
        # It is an array, so that compiled code and earlier deadlines see it change.
        self._interrupt = np.zeros(1, dtype=bool) if interrupt is None else interrupt

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C or SIGTERM has come."""
        return bool(self._interrupt[0])

    def passed(self) -> bool:
        """Say whether it is time to stop. This costs about as much as a hundred additions."""
        check_signals()
        return self.interrupted or self.clock.elapsed() >= self.seconds

    def remaining(self) -> float:
        """Return the seconds left, which are infinite without a time limit."""
        return max(0.0, self.seconds - self.clock.elapsed())

    def share(self, fraction: float) -> "Deadline":
        """Return an earlier deadline, after `fraction` of the time that is left."""
        check_number("fraction", fraction, above=0)
        seconds = self.clock.elapsed() + min(fraction, 1) * self.remaining()
        return Deadline(self.clock, seconds, self._interrupt)

    @contextmanager
    def in_force(self) -> Iterator[None]:
        """Make this the `current_deadline()`, and have Ctrl-C and SIGTERM bring it forward.

        A second signal, or one while this process compiles, raises KeyboardInterrupt. A signal for
        which the program has a handler of its own is left to that.
        """
        first_at = math.inf

        def on_signal(number: int, frame: object) -> None:
            nonlocal first_at
            if number == signal.SIGTERM and 0 <= monotonic() - first_at < _REPEAT_SECONDS:
                return
            is_urgent = self.interrupted or self.clock.is_blocked
            self._interrupt[0], first_at = True, min(first_at, monotonic())
            if is_urgent:
                raise KeyboardInterrupt

        replaced = _default_handlers()
        token = _current.set(self)
        try:
            for number in replaced:
                signal.signal(number, on_signal)
            yield
        finally:
            for number, handler in replaced.items():
                signal.signal(number, handler)
            _current.reset(token)


def _default_handlers() -> dict[int, Any]:
    """Return the handlers that a search may replace, which only the main thread can."""
    if threading.current_thread() is not threading.main_thread():
        return {}
    defaults: dict[int, list[Any]] = {
        signal.SIGINT: [signal.default_int_handler],
        signal.SIGTERM: [signal.default_int_handler, signal.SIG_DFL],
    }
    processes = sys.modules.get("multiprocessing.process")
    if processes and processes.current_process().daemon:
        del defaults[signal.SIGTERM]  # its pool ends it that way, and then waits for it
    handlers = {number: signal.getsignal(number) for number in defaults}
    return {number: handler for number, handler in handlers.items() if handler in defaults[number]}


_current: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def current_deadline() -> Deadline:
    """Return the deadline of the running search, or outside a search one that never passes."""
    return _current.get() or Deadline(Clock())
