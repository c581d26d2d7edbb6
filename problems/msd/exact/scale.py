"""The unit that the solver counts cost in, and what its bounds mean in that unit."""

import math
from fractions import Fraction

from problems.msd.model.instance import Instance

__all__ = ["CostScale"]

_WIDEST_RANGE = 10**7  # of whole prices that the solver's tolerances still tell apart
_ROUNDING_MARGIN = 0.005  # of a unit: far above those tolerances, and below 1 - gap


class CostScale:
    """The prices of a slot of shortage, a slot of excess and a shift, in a common unit.

    Nearly always they are small multiples of one unit. Then so is every plan's cost, a bound can
    be rounded up, and a proof is exact. Other prices are proved to a millionth of the least one.

    Prices that lie too far apart for the solver's tolerances are lowered until they do not. That
    keeps every bound true, but a plan that pays a lowered price cannot be proved optimal.
    """

    def __init__(self, instance: Instance) -> None:
        weights, minutes = instance.weights, instance.slot_minutes
        true_prices = [
            Fraction(str(weights.shortage)) * minutes,
            Fraction(str(weights.excess)) * minutes,
            Fraction(str(weights.shift)),
        ]
        prices = _within_range(*true_prices)
        paid = [price for price in prices if price] or [Fraction(1)]
        unit = Fraction(
            math.gcd(*(price.numerator for price in paid)),
            math.lcm(*(price.denominator for price in paid)),
        )
        self.whole = max(paid) / unit <= _WIDEST_RANGE
        self._unit = unit if self.whole else min(paid)
        self.shortage, self.excess, self.shift = (float(price / self._unit) for price in prices)
        self.gap = 0.99 if self.whole else 0.0  # branches that promise no more gain are pruned
        least = min(filter(None, true_prices), default=1)
        is_exact = self.whole and prices == true_prices
        self._tolerance = float(self._unit / 2 if is_exact else min(least, self._unit) / 10**6)

    def cost(self, units: float) -> float:
        """Convert the solver's objective to the instance's cost."""
        return float(Fraction(units) * self._unit)

    def bound(self, dual: float, primal: float) -> float:
        """Return the least cost that the solver's two bounds leave possible."""
        units = max(0.0, min(dual, primal - self.gap))  # `dual` forgets the pruned branches
        if math.isinf(units):
            return units
        return self.cost(math.ceil(units - _ROUNDING_MARGIN) if self.whole else units * (1 - 1e-14))

    def reaches(self, cost: float, bound: float) -> bool:
        """Tell whether `cost` is no higher than `bound`, rounding errors aside."""
        return cost - bound <= self._tolerance


def _within_range(shortage: Fraction, excess: Fraction, shift: Fraction) -> list[Fraction]:
    """Drop the price of a shift if it is lost beside both others, and then cap the highest."""
    if shift * _WIDEST_RANGE < min(filter(None, (shortage, excess)), default=0):
        shift = Fraction(0)
    cap = min(filter(None, (shortage, excess, shift)), default=Fraction(0)) * _WIDEST_RANGE
    return [min(price, cap) for price in (shortage, excess, shift)]
