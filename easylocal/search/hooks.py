"""The two places where checkpoints and workers take part in a search. These here do nothing."""

import math
from collections.abc import Callable
from typing import TypeVar

from easylocal.arguments import NEVER

__all__ = ["Hook", "Log"]

T = TypeVar("T")


class Hook:
    """Is called at each safe point: where no step is under way, and Python holds all data.

    A search comes to one about every 50 ms, and after the step that passes either `pause_at`.
    """

    pause_at_evaluations = NEVER
    pause_at_seconds = math.inf

    def at_safe_point(self) -> None:
        """Look at the search, save it, or wait. The run under way is `search.driver`, if any."""


class Log:
    """Sees each answer that a search gives its solver, so as to give them again on resuming."""

    position = 0
    """The number of answers that lie before the next."""

    @property
    def is_replaying(self) -> bool:
        """Whether recorded answers are left to give."""
        return False

    def answer(self, kind: str, compute: Callable[[], T], replacing_from: int | None = None) -> T:
        """Return the next recorded answer if it is of this `kind`, and else record a new one.

        A new one replaces those that `compute` recorded, or all since `replacing_from`.
        """
        return compute()
