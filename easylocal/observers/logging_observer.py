"""A search in the standard library's log."""

import logging
import math
from typing import Any

from easylocal.arguments import check_number
from easylocal.model import FORBIDDEN, Cost
from easylocal.observers.formatting import cost_text
from easylocal.search import Observer, Progress, Result

__all__ = ["LoggingObserver"]


class LoggingObserver(Observer):
    """Logs the start, the end and each new best cost, and else a line every `interval` seconds.

    The logger defaults to the one called "easylocal". A record of progress carries its `Progress`
    as the attribute `progress`.
    """

    def __init__(
        self,
        logger: logging.Logger | None = None,
        *,
        level: int = logging.INFO,
        interval: float = 10.0,
    ) -> None:
        self.logger = logger or logging.getLogger("easylocal")
        self.level = level
        self.interval = check_number("interval", interval, least=0)
        self._best, self._logged_at = FORBIDDEN, -math.inf

    def on_start(self) -> None:
        self._best, self._logged_at = FORBIDDEN, -math.inf
        self.logger.log(self.level, "search started")

    def on_compile(self) -> None:
        self.logger.log(self.level, "compiling")

    def on_progress(self, progress: Progress) -> None:
        best = Cost(progress.violations, progress.cost)
        if best < self._best or progress.seconds - self._logged_at >= self.interval:
            self._best, self._logged_at = best, progress.seconds
            self.logger.log(
                self.level,
                "%.2f s, %d evaluations, %s: %s",
                progress.seconds,
                progress.evaluations,
                progress.runner,
                cost_text(progress.cost, progress.violations),
                extra={"progress": progress},
            )

    def on_finish(self, result: Result[Any] | None) -> None:
        if result is None:
            self.logger.log(self.level, "search failed")
            return
        self.logger.log(
            self.level,
            "search stopped (%s) after %.2f s and %d evaluations: %s",
            result.stop_reason,
            result.seconds,
            result.evaluations,
            cost_text(result.cost, result.violations),
        )
