"""The clock of a search, which stands still while code is compiled or loaded."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

__all__ = ["Clock"]


class Clock:
    """Seconds of search so far. Compiled code can read it."""

    def __init__(self) -> None:
        self.is_paused = False
        self.is_blocked = False
        """Whether it is paused for work that cannot look at a deadline."""
        self._origin = perf_counter()
        self._paused_at = 0.0

    def elapsed(self) -> float:
        return self._paused_at if self.is_paused else perf_counter() - self._origin

    def set(self, seconds: float) -> None:
        self._origin, self._paused_at = perf_counter() - seconds, seconds

    def resume(self) -> None:
        """End a pause now."""
        self.set(self.elapsed())
        self.is_paused = False

    @contextmanager
    def paused(self, *, is_blocked: bool = True) -> Iterator[None]:
        """Stand still meanwhile."""
        was_paused, was_blocked = self.is_paused, self.is_blocked
        self._paused_at, self.is_paused, self.is_blocked = self.elapsed(), True, is_blocked
        try:
            yield
        finally:
            self.is_blocked = was_blocked
            if not was_paused:
                self.resume()
