"""What a search may spend, and why it stops."""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from easylocal.arguments import check_limit, check_number
from easylocal.backend import Clock
from easylocal.backend.primitives import check_signals

__all__ = ["Budget", "Deadline", "StopReason", "current_deadline"]


class StopReason(StrEnum):
    TIME_LIMIT = "time_limit"
    MAX_EVALUATIONS = "max_evaluations"
    TARGET = "target"
    LOWER_BOUND = "lower_bound"
    IDLE = "idle"
    LOCAL_OPTIMUM = "local_optimum"
    EMPTY_NEIGHBORHOOD = "empty_neighborhood"
    FINISHED = "finished"
    INTERRUPTED = "interrupted"
    OBSERVER = "observer"


@dataclass(frozen=True)
class Budget:
    """The limits that the caller of `solve` set. None is no limit."""

    time_limit: float | None = None
    max_evaluations: int | None = None
    target: float | None = None

    def __post_init__(self) -> None:
        if self.time_limit == math.inf:
            object.__setattr__(self, "time_limit", None)
        if self.time_limit is not None:
            check_number("time_limit", self.time_limit, least=0)
        if self.target is not None and self.target not in (math.inf, -math.inf):
            check_number("target", self.target)
        limit = check_limit("max_evaluations", self.max_evaluations)
        object.__setattr__(self, "max_evaluations", limit)

    @property
    def is_bounded(self) -> bool:
        return self.time_limit is not None or self.max_evaluations is not None


class Deadline:
    """The moment at which work must end: the time limit, or Ctrl-C. Compiled code can use it."""

    def __init__(self, clock: Clock, seconds: float = math.inf) -> None:
        self._clock = clock
        self._seconds = float(seconds)
        self._interrupt = np.zeros(1, dtype=bool)  # an array, so that compiled code sees it change

    @property
    def interrupted(self) -> bool:
        return bool(self._interrupt[0])

    def passed(self) -> bool:
        """Say whether it is time to stop. This costs about as much as a hundred additions."""
        check_signals()
        return self.interrupted or self._clock.elapsed() >= self._seconds

    def remaining(self) -> float:
        """Return the seconds left, which are infinite without a time limit."""
        return max(0.0, self._seconds - self._clock.elapsed())

    def share(self, fraction: float) -> "Deadline":
        """Return an earlier deadline, after `fraction` of the time that is left."""
        check_number("fraction", fraction, above=0)
        seconds = self._clock.elapsed() + min(fraction, 1) * self.remaining()
        earlier = Deadline(self._clock, seconds)
        earlier._interrupt = self._interrupt
        return earlier

    @contextmanager
    def in_force(self) -> Iterator[None]:
        """Make this the `current_deadline()`, and have Ctrl-C bring it forward.

        A second Ctrl-C, or one while compiling, raises KeyboardInterrupt as usual.
        """

        def on_interrupt(number: int, frame: object) -> None:
            is_urgent = self.interrupted or self._clock.is_paused
            self._interrupt[0] = True
            if is_urgent:
                raise KeyboardInterrupt

        may_handle = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        token = _current.set(self)
        if may_handle:
            signal.signal(signal.SIGINT, on_interrupt)
        try:
            yield
        finally:
            if may_handle:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            _current.reset(token)


_current: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def current_deadline() -> Deadline:
    """Return the deadline of the running search, or outside a search one that never passes."""
    return _current.get() or Deadline(Clock())
