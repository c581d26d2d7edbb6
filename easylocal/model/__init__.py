"""The classes that a plug-in derives from."""

from easylocal.model.components import CostComponent, DeltaCost
from easylocal.model.cost import FORBIDDEN, NO_CHANGE, Cost
from easylocal.model.explorer import NeighborhoodExplorer, NeighborhoodUnion, overrides
from easylocal.model.state_manager import StateManager

__all__ = [
    "FORBIDDEN",
    "NO_CHANGE",
    "Cost",
    "CostComponent",
    "DeltaCost",
    "NeighborhoodExplorer",
    "NeighborhoodUnion",
    "StateManager",
    "overrides",
]
