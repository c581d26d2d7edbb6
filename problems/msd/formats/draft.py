"""What a file says, before flags amend it and it becomes an instance."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from easylocal.errors import InputError
from problems.msd.model.rules import Duties, Rules, Weights
from problems.msd.model.shifts import ShiftType

__all__ = ["FORMAT_VERSION", "Draft", "check_version"]

FORMAT_VERSION = 1


@dataclass
class Draft:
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


def check_version(version: object) -> None:
    """Refuse a stored file that a later release wrote."""
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"format_version is {str(version)[:40]!r}. Make it {FORMAT_VERSION}.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"format_version {version} is newer than this release reads ({FORMAT_VERSION}). "
            "Upgrade easylocal."
        )
