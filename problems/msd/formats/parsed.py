"""What a file holds, before the caller's flags amend it and it becomes an instance."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from problems.msd.formats.options import ReadOptions
from problems.msd.model.rules import Duties, Rules, Weights
from problems.msd.model.shifts import ShiftType

__all__ = ["ParsedInstance"]


@dataclass
class ParsedInstance:
    """The parts of an instance that one file holds."""

    demand: NDArray[np.float64]
    slot_minutes: int
    day_names: tuple[str, ...] = ()
    shift_types: tuple[ShiftType, ...] = ()
    weights: Weights = field(default_factory=Weights)
    rules: Rules = field(default_factory=Rules)
    cyclic: bool = True
    duties: Duties | None = None  # the file's criterion, which counts only when asked for
    name: str = ""
    holds_volumes: bool = False  # in `demand`, in place of workers
    handle_times: NDArray[np.float64] | None = None  # in seconds, if the file has them by slot
    options: ReadOptions = field(default_factory=ReadOptions)  # the caller's, and the file's own
