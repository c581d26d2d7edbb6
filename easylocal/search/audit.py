"""Checking the summed deltas of a run against the recomputed cost."""

import math
from typing import Any

import numpy as np

from easylocal.errors import CostError, CostTooLargeError
from easylocal.model import Cost, NeighborhoodExplorer, overrides
from easylocal.model.state_manager import component_cost, weigh
from easylocal.search.neighborhoods import members_of
from easylocal.search.run import EXACT_FLOATS, Run
from easylocal.search.snapshot import Snapshot

__all__ = ["Auditor"]

_HUGE_WEIGHT = 10**8  # with which a run may pass 2**53 between two audits


class Auditor:
    """Audits one run, which began at components' costs of `first_parts`."""

    def __init__(
        self, explorer: NeighborhoodExplorer[Any, Any], run: Run[Any, Any], first_parts: list[float]
    ) -> None:
        self._members = members_of(explorer)
        self._components = explorer.manager.components
        self._weights = [component.weight for component in self._components]
        self._run = run
        self._first_parts = first_parts

    def audit(self, at: Snapshot) -> Cost:
        """Return the true cost of `at`, having raised a CostError if its deltas missed it."""
        parts = [component_cost(component, at.state) for component in self._components]
        cost = weigh(self._components, parts)
        if cost == at.cost:
            return cost
        slack = list(map(self._slack, self._first_parts, parts))
        allowed = sum(abs(c.weight) * most for c, most in zip(self._components, slack, strict=True))
        if all(abs(error) <= allowed for error in cost.minus(at.cost)):
            return cost
        for component, weight in zip(self._components, self._weights, strict=True):
            if component.weight != weight:
                raise CostError(
                    f"{type(component).__name__}.weight changed from {weight} to "
                    f"{component.weight} within a run. Change it between runs, in a solver."
                )
        if self._run.has_tallies:
            wrong = [n for n, part in enumerate(parts) if not abs(part - at.parts[n]) <= slack[n]]
        else:
            wrong = list(range(len(parts)))
        kind = "violations" if cost.violations != at.cost.violations else "soft"
        summed, true = getattr(at.cost, kind), getattr(cost, kind)
        message = f"{self._blame(wrong)}: the deltas add up to {summed:.15g}, "
        message += f"but the recomputed cost is {true:.15g}. "
        if max(abs(summed), abs(true)) >= EXACT_FLOATS:
            raise CostTooLargeError(message + "Integers this large overflow. Scale the data down.")
        message += "The move tester, easylocal.check_moves, finds the move."
        if (weight := max(map(abs, self._weights))) >= _HUGE_WEIGHT:
            advice = f"If there is none, sums with a weight of {weight:g} have rounded. Lower it."
            raise CostTooLargeError(f"{message} {advice}")
        raise CostError(message)

    def not_a_number(self, at: Snapshot) -> CostError:
        """Return the error for a move that was priced at NaN, and then tallied into `at`."""
        wrong = np.flatnonzero(np.isnan(at.parts)).tolist()
        return CostError(f"{self._blame(wrong)}: a move is priced at NaN. Return a finite number.")

    def _slack(self, first: float, last: float) -> float:
        """Return how far rounding may have carried the sum of one component's deltas."""
        size, walk = max(abs(first), abs(last)), math.sqrt(self._run.moves_made + 1)
        if isinstance(first, int) and isinstance(last, int):  # only a float weight rounds
            return min(1e-12 * walk * (size + 1), 0.25)
        is_single_precision = all(float(np.float32(part)) == part for part in (first, last))
        return (1e-9 + (1e-6 if is_single_precision else 1e-12) * walk) * size + 1e-12

    def _blame(self, numbers: list[int]) -> str:
        components = [self._components[number] for number in numbers] or self._components
        suspects = [
            f"{type(delta).__name__}.delta"
            for member in self._members
            for delta in member.deltas
            if any(delta.component is component for component in components)
        ]
        suspects += [f"{type(m).__name__}.price" for m in self._members if overrides(m, "price")]
        names = ", ".join(type(component).__name__ for component in components)
        return f"{names} (priced by {' or '.join(suspects)})" if suspects else names
