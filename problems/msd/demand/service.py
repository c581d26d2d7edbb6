"""The service that a plan gives to its volumes."""

from dataclasses import dataclass
from math import isnan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.msd.demand.volumes import Volumes

__all__ = ["Service", "service_of"]

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Service:
    """What each slot's `agents`, who are the workers present less shrinkage, make of its volume.

    `levels` are the shares of the offered calls that are answered in time, and `abandoning` those
    that hang up. Both are NaN where there is no volume or no queue. `occupancies` are the shares of
    the agents' time that are spent on the work, and NaN where there is no agent.
    """

    volumes: Volumes
    agents: NDArray[np.int64]
    levels: Floats
    abandoning: Floats
    occupancies: Floats

    def level(self, slots: slice = slice(None)) -> float | None:
        """Return the share of all offered calls that are answered in time, or of some slots'."""
        return _mean(self.levels[slots], self.volumes.arrivals[slots])

    def abandoned(self, slots: slice = slice(None)) -> float | None:
        """Return the share of the offered calls that hang up, if callers have a patience."""
        if self.volumes.patience is None:
            return None
        return _mean(self.abandoning[slots], self.volumes.arrivals[slots])

    def occupancy(self, slots: slice = slice(None)) -> float | None:
        """Return the share of the agents' time that is spent on the work."""
        return _mean(self.occupancies[slots], self.agents[slots])

    @property
    def below_target(self) -> NDArray[np.bool_]:
        """Whether each slot misses the service level."""
        target = self.volumes.service_level
        return self.levels < (target.share if target else 0)

    def to_dict(self) -> dict[str, Any]:
        """Return the figures over all slots and by slot, with None for those that do not exist."""
        by_slot = {"service_level": self.levels, "occupancy": self.occupancies}
        if self.volumes.patience is not None:
            by_slot["abandoned"] = self.abandoning
        return {
            "service_level": self.level(),
            "occupancy": self.occupancy(),
            "abandoned": self.abandoned(),
            "slots_below_target": int(self.below_target.sum()),
            "by_slot": {
                name: [None if isnan(share) else share for share in shares.round(6).tolist()]
                for name, shares in by_slot.items()
            },
        }


def service_of(volumes: Volumes, present: NDArray[np.int64]) -> Service:
    """Return the service with so many workers `present` in each slot."""
    agents, load = volumes.available(present), volumes.load
    levels, abandoning, occupancies = np.full((3, len(load)), np.nan)
    if volumes.service_level is not None:
        slots = np.flatnonzero(load)
        levels[slots], _, abandoning[slots] = volumes.queues(agents[slots], slots)
        load[slots] *= 1 - abandoning[slots]
    np.divide(np.minimum(load, agents), agents, out=occupancies, where=agents > 0)
    return Service(volumes, agents, levels, abandoning, occupancies)


def _mean(shares: Floats, weights: NDArray[Any]) -> float | None:
    known = ~np.isnan(shares)
    return float(np.average(shares[known], weights=weights[known])) if known.any() else None
