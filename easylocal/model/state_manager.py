"""What a problem's states are, and what they cost."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Generic, TypeVar

import numpy as np

from easylocal.errors import CostError, CostTooLargeError, InputError
from easylocal.model.components import CostComponent
from easylocal.model.cost import Cost

__all__ = ["StateManager", "component_cost", "weigh"]

State = TypeVar("State")


class StateManager(ABC, Generic[State]):
    """Builds the states of one instance, and holds the components of their cost."""

    def __init__(self, components: Iterable[CostComponent[State]]) -> None:
        self.components = list(components) if isinstance(components, Iterable) else []
        if not self.components or not all(isinstance(c, CostComponent) for c in self.components):
            raise InputError(
                f"{type(self).__name__}: components is {components!r}. "
                "Pass a list of CostComponent objects, such as [MyCost(data)]."
            )

    @abstractmethod
    def random_state(self, rng: np.random.Generator) -> State:
        """Return a new state, taking all randomness from `rng`."""

    def greedy_state(self, rng: np.random.Generator) -> State:
        """Return a good state to start from. A long construction heeds `current_deadline()`."""
        return self.random_state(rng)

    def lower_bound(self) -> float:
        """Return a cost that no feasible state is below. Reaching it ends the search."""
        return -math.inf

    def evaluate(self, state: State) -> Cost:
        """Return the violations and the cost of `state`, from scratch."""
        return weigh(self.components, [component_cost(c, state) for c in self.components])


def weigh(components: Iterable[CostComponent[State]], costs: Iterable[float]) -> Cost:
    """Sum the components' unweighted `costs`, exactly where they are integers."""
    sums: list[float] = [0, 0]
    for component, cost in zip(components, costs, strict=True):
        sums[not component.hard] += _plain(component.weight) * cost
    return Cost(*sums)


def component_cost(component: CostComponent[State], state: State) -> float:
    """Return the component's unweighted cost as a finite Python number."""
    place = f"{type(component).__name__}.cost"
    try:
        with np.errstate(over="raise"):
            cost = _plain(component.cost(state))
    except FloatingPointError as error:
        raise CostTooLargeError(
            f"{place} overflows: {error}. Scale the data down, or hold it as floats."
        ) from error
    if not isinstance(cost, int | float):
        raise CostError(f"{place} returned {cost!r}. Return an int or a float.")
    if isinstance(cost, float) and not math.isfinite(cost):
        raise CostError(
            f"{place} returned {'NaN' if math.isnan(cost) else cost}. Return a finite number, "
            "and count what is forbidden in a component with hard=True."
        )
    return cost


def _plain(number: float) -> float:
    is_numpy_scalar = isinstance(number, np.generic | np.ndarray) and number.ndim == 0
    return number.item() if is_numpy_scalar else number  # type: ignore[attr-defined]
