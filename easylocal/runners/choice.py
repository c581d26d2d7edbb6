"""Picking the best of several moves fairly."""

import numpy as np

from easylocal.backend.primitives import rare
from easylocal.model import Cost
from easylocal.model.cost import FORBIDDEN
from easylocal.objects import stored

__all__ = ["Choice"]


@stored("Choice", "change", "_ties")
class Choice:
    """The lowest change offered so far. Of equal ones, each is as likely to be the last taken."""

    def __init__(self) -> None:
        self.change = FORBIDDEN
        self._ties = 0

    def reset(self, worst: Cost = FORBIDDEN) -> None:
        """Forget all offers, and take only those below `worst` from now on."""
        self.change = worst
        self._ties = 0

    def takes(self, change: Cost, rng: np.random.Generator) -> bool:
        """Offer a change, and say whether its move is now the chosen one."""
        least = self.change
        if change.soft > least.soft and change.violations >= least.violations:
            return False
        return self._takes_close_one(change, rng)

    @rare
    def _takes_close_one(self, change: Cost, rng: np.random.Generator) -> bool:
        if change > self.change:
            return False
        if change < self.change:
            self.change = change
            self._ties = 1
            return True
        if self._ties == 0:
            return False
        self._ties += 1
        return bool(rng.integers(self._ties) == 0)
