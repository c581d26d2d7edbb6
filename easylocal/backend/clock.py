"""The clock of a search, which stands still while code is compiled or loaded."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

__all__ = ["Clock"]


class Clock:
    """Seconds of search so far. Compiled code can read it."""

    def __init__(self) -> None:
        self.origin = perf_counter()
        self.is_paused = False

    def elapsed(self) -> float:
        return perf_counter() - self.origin

    def set(self, seconds: float) -> None:
        self.origin = perf_counter() - seconds

    @contextmanager
    def paused(self) -> Iterator[None]:
        seconds, was_paused = self.elapsed(), self.is_paused
        self.is_paused = True
        try:
            yield
        finally:
            self.is_paused = was_paused
            self.set(seconds)
