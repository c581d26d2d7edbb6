"""Axes and outlines for the charts."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, isnan, log10
from typing import Self

import numpy as np
from numpy.typing import NDArray

from problems.msd.model.clock import DAY
from problems.msd.model.plan import StaffedShift

__all__ = ["Axis", "share_outline", "step_outline"]


@dataclass(frozen=True)
class Axis:
    """A range with a tick at every `step`, both ends included."""

    low: float
    high: float
    step: float

    @classmethod
    def up_to(cls, peak: float, least_step: float = 0) -> Self:
        """Return an axis from 0 that holds `peak` in at most five round steps."""
        peak = peak or 1
        power = 10.0 ** floor(log10(peak / 5))
        step = max(least_step, next(power * n for n in (1, 2, 5, 10) if 5 * power * n >= peak))
        return cls(0, ceil(peak / step) * step, step)

    @classmethod
    def around(cls, shifts: Sequence[StaffedShift]) -> Self:
        """Return an axis in minutes that holds each of `shifts` unbroken, also past midnight."""
        first = min((row.start for row in shifts), default=0)
        last = max((row.end for row in shifts), default=DAY)
        step = next(60 * hours for hours in (1, 2, 3, 6) if last - first <= 9 * 60 * hours)
        return cls(first // step * step, -(-last // step) * step, step)

    @property
    def ticks(self) -> list[float]:
        steps = round((self.high - self.low) / self.step)
        return [self.low + index * self.step for index in range(steps + 1)]

    def percent(self, value: float) -> float:
        """Return how far along the axis `value` lies."""
        return round(100 * (value - self.low) / (self.high - self.low), 3)


def share_outline(shares: NDArray[np.float64]) -> str:
    """Return the SVG path along a day's shares, in slots and percent, with a gap at each NaN."""
    steps, pen = [], "M"
    for slot, share in enumerate((100 * shares).round().tolist()):
        if not isnan(share):
            steps.append(f"M{slot} {share:g}h1" if pen == "M" else f"V{share:g}h1")
        pen = "M" if isnan(share) else "V"
    return "".join(steps)


def step_outline(workers: NDArray[np.int64]) -> str:
    """Return the SVG path along the top of a day's slots, in slots and workers."""
    levels = workers.ravel()
    changes = np.flatnonzero(np.diff(levels)) + 1
    steps = "".join(f"H{slot}V{levels[slot]}" for slot in changes)
    return f"M0 {levels[0]}{steps}H{len(levels)}"
