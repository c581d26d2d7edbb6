"""What a search may spend, and why it stops."""

import math
from dataclasses import dataclass
from enum import StrEnum

from easylocal.arguments import check_limit, check_number

__all__ = ["Budget", "StopReason"]


class StopReason(StrEnum):
    """Why a search ended."""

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
