"""Checking what a move is said to cost against making it and recomputing."""

import math
from numbers import Real
from typing import Any

import numpy as np

from easylocal.backend.primitives import as_cost
from easylocal.model import Cost, DeltaCost, NeighborhoodExplorer, overrides
from easylocal.model.state_manager import component_cost, weigh
from easylocal.objects import clone, difference
from easylocal.observers.formatting import cost_text
from easylocal.testing.failure import StateGuard, method_name
from easylocal.testing.tolerance import is_close

__all__ = ["PriceChecker"]

_GAVE_UP = " Give up only above the cutoff, or set exact_cutoff = False if the guess is meant."


class PriceChecker:
    """Checks the moves of one explorer in one state, which it leaves as it is."""

    def __init__(
        self, explorer: NeighborhoodExplorer[Any, Any], at: StateGuard, precision: float
    ) -> None:
        self._explorer = explorer
        self._components = explorer.manager.components
        self._at = at
        self._precision = precision
        self._before = self._parts(at.state)
        self.check_cost_unchanged()

    def check(self, move: Any) -> Any:
        """Return the state after `move`, or None if its price forbids it."""
        explorer, at = self._explorer, self._at
        has_price = overrides(explorer, "price")
        price = self._price(move, math.inf) if has_price else None
        if price is not None and sum(price) == math.inf:
            return None
        deltas = [(delta, self._delta(delta, move)) for delta in explorer.deltas]
        if any(claimed == math.inf for _, claimed in deltas):
            return None
        for method in ("tabu_key", "banned_key"):
            if overrides(explorer, method):
                with at.watching(method_name(explorer, method), move):
                    getattr(explorer, method)(at.state, move)
        state = self._apply(move)
        after = self._parts(state, move)
        for delta, claimed in deltas:
            self._compare_delta(delta, claimed, after, move)
        if price is not None:
            self._compare_price(price, after, move)
        return state

    def check_cost_unchanged(self) -> None:
        """Check that the state still costs the same, as it will not if the instance was changed."""
        parts = zip(self._components, self._before, self._parts(self._at.state), strict=True)
        for component, before, now in parts:
            if before != now:
                raise self._at.failure(
                    f"{method_name(component, 'cost')} gives two costs for one state. "
                    "Keep all that a move changes in the state.",
                    first_time=before,
                    second_time=now,
                )

    def _parts(self, state: Any, move: Any = None) -> list[float]:
        parts = []
        for component in self._components:
            with self._at.watching(method_name(component, "cost"), move):
                parts.append(component_cost(component, state))
        return parts

    def _apply(self, move: Any) -> Any:
        culprit, state = method_name(self._explorer, "apply"), clone(self._at.state)
        with self._at.watching(culprit, move):
            returned: object = self._explorer.apply(state, move)
        is_copy = type(returned) is type(state) and returned is not state
        if is_copy and difference(returned, state):
            raise self._at.failure(f"{culprit} returns a new state. Change it in place.", move)
        return state

    def _delta(self, delta: DeltaCost[Any, Any], move: Any) -> float:
        culprit = method_name(delta, "delta")
        with self._at.watching(culprit, move):
            claimed = delta.delta(self._at.state, move)
        return self._number(claimed, culprit, move)

    def _price(self, move: Any, cutoff: float) -> Cost:
        culprit = method_name(self._explorer, "price")
        with self._at.watching(culprit, move):
            claimed = as_cost(self._explorer.price(self._at.state, move, cutoff))
        return Cost(*(self._number(part, culprit, move) for part in claimed))

    def _number(self, claimed: Any, culprit: str, move: Any) -> float:
        number: Any = claimed.item() if isinstance(claimed, np.generic) else claimed
        if not isinstance(number, Real) or number != number:
            raise self._at.failure(f"{culprit} returned {number!r}. Return a number.", move)
        return number  # type: ignore[return-value]

    def _compare_delta(
        self, delta: DeltaCost[Any, Any], claimed: float, parts: list[float], move: Any
    ) -> None:
        number = next(n for n, c in enumerate(self._components) if c is delta.component)
        before, after = self._before[number], parts[number]
        if not self._agree(claimed, after - before, [before, after]):
            weight = delta.component.weight
            is_weighted = self._agree(claimed, weight * (after - before), [before, after])
            raise self._at.failure(
                f"{method_name(delta, 'delta')} is wrong."
                + (" Leave the weight out of it." if is_weighted and claimed else ""),
                move,
                component=type(delta.component).__name__,
                delta=claimed,
                recomputed=f"{after - before} (from {before} to {after})",
            )

    def _compare_price(self, price: Cost, after: list[float], move: Any) -> None:
        changes = [new - old for old, new in zip(self._before, after, strict=True)]
        true = weigh(self._components, changes)
        pairs = zip(self._components * 2, self._before + after, strict=True)
        terms = [component.weight * part for component, part in pairs]
        cutoffs = [math.inf]
        # Only a feasible state gives a finite cutoff. The price itself is the closest call.
        if true.violations == 0 == weigh(self._components, self._before).violations:
            cutoffs += [price.soft + abs(price.soft) + 1, price.soft, price.soft - 1, 0.0]
        for cutoff in cutoffs:
            claimed = price if cutoff == math.inf else self._price(move, float(cutoff))
            is_exact = all(self._agree(*pair, terms) for pair in zip(claimed, true, strict=True))
            margin = 0 if true.soft % 1 == 0 else self._precision * sum(map(abs, terms))
            may_give_up = true.soft + margin > cutoff or not self._explorer.exact_cutoff
            gave_up = claimed.soft > cutoff and may_give_up
            if not (is_exact or gave_up):
                named = zip(self._components, changes, strict=True)
                raise self._at.failure(
                    f"{method_name(self._explorer, 'price')} is wrong."
                    + (_GAVE_UP if claimed.soft > cutoff else ""),
                    move,
                    cutoff=cutoff,
                    price=cost_text(claimed.soft, claimed.violations),
                    recomputed=cost_text(true.soft, true.violations),
                    components=", ".join(f"{type(c).__name__} {n:+}" for c, n in named),
                )

    def _agree(self, claimed: float, true: float, operands: list[float]) -> bool:
        """Integers must agree exactly, however large they are."""
        if all(isinstance(operand, int) for operand in operands):
            return claimed == true or abs(claimed - true) < 1e-9
        return is_close(claimed, true, sum(map(abs, operands)), self._precision)
