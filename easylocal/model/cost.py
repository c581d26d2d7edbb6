"""The two-part cost by which states and moves are compared."""

import math
from typing import NamedTuple

__all__ = ["FORBIDDEN", "NO_CHANGE", "Cost", "differ_by_rounding"]


class Cost(NamedTuple):
    """The weighted sums of the hard and of the soft components, or a change in them.

    Costs compare as tuples do, so fewer violations always win.
    """

    violations: float
    soft: float

    def plus(self, change: "Cost") -> "Cost":
        return Cost(self.violations + change.violations, self.soft + change.soft)

    def minus(self, other: "Cost") -> "Cost":
        return Cost(self.violations - other.violations, self.soft - other.soft)


NO_CHANGE = Cost(0.0, 0.0)
FORBIDDEN = Cost(math.inf, math.inf)
"""The price of a move that must not be made: every other price is lower."""


def differ_by_rounding(one: float, other: float) -> bool:
    """Say whether two sums of violations differ, but only in their last digits."""
    return 0 < abs(one - other) < 1e-11 * other and abs(one - other) < 0.5
