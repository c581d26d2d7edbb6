"""The terms of an objective, and how a move changes each."""

from abc import ABC, abstractmethod
from typing import Any, Generic, TypeVar

from easylocal.arguments import check_number
from easylocal.errors import InputError

__all__ = ["CostComponent", "DeltaCost"]

State = TypeVar("State")
Move = TypeVar("Move")


class CostComponent(ABC, Generic[State]):
    """One term of the objective. A `hard` one counts violations of a constraint."""

    # Defaults for subclasses, dataclasses among them, that never call __init__.
    weight: float = 1
    hard: bool = False

    def __init__(self, weight: float = 1, hard: bool = False) -> None:
        check_number(f"{type(self).__name__}: weight", weight, least=0 if hard else None)
        self.weight = weight
        self.hard = hard

    @abstractmethod
    def cost(self, state: State) -> float:
        """Return the unweighted cost of `state`, an int or a float, from scratch."""


class DeltaCost(ABC, Generic[State, Move]):
    """How one kind of move changes one component, found without making the move."""

    component: Any
    """The component. Annotate it again in a subclass to give it its exact type."""

    def __init__(self, component: CostComponent[State]) -> None:
        if not isinstance(component, CostComponent):
            raise InputError(
                f"{type(self).__name__} takes the CostComponent whose change it computes, "
                f"not {component!r}. Pass one of manager.components."
            )
        self.component = component

    @abstractmethod
    def delta(self, state: State, move: Move) -> float:
        """Return the unweighted cost after `move` less the cost before. Leave `state` as it is."""
