"""How many workers a shift can usefully hold. The lower this is, the stronger the model."""

import math

import numpy as np
from numpy.typing import NDArray

from problems.msd.model.instance import Instance

__all__ = ["staff_limits"]

Floats = NDArray[np.float64]


def staff_limits(instance: Instance, known_cost: float = math.inf) -> NDArray[np.int64]:
    """Return limits by candidate and day that some optimal plan keeps.

    Staff above the demand of a slot is excess there, whatever the other shifts do. So the last
    worker can go once the excess that it is sure to cause outweighs the shortage that it might
    prevent, and the sure excess alone cannot cost more than a legal plan of `known_cost`.
    """
    shifts, weights, slots = instance.candidates, instance.weights, len(instance.demand)
    beyond = instance.demand if instance.cyclic else np.full(slots, np.inf)
    demand = np.concatenate([instance.demand, beyond]).astype(np.float64)
    share = 1.0  # of a shift's slots that must be in excess for a worker to be no gain
    affordable = math.inf  # worker-slots of excess
    if weights.excess:
        affordable = max(0, known_cost - weights.shift) / (weights.excess * instance.slot_minutes)
        if not instance.rules.no_shortage:
            share = weights.shortage / (weights.shortage + weights.excess)

    limits = np.zeros(shifts.allowed.shape, np.int64)
    midnights = np.arange(instance.days) * instance.slots_per_day
    for length in np.unique(shifts.length):
        members = shifts.length == length
        first = shifts.start[members, None] + midnights
        rising = np.sort(np.lib.stride_tricks.sliding_window_view(demand, length)[first])
        rank = np.ceil(share * np.isfinite(rising).sum(axis=2, keepdims=True)).astype(np.int64)
        useful = np.where(rank, np.take_along_axis(rising, rank - 1, axis=2), 0)[..., 0]
        payable = ((affordable + rising.cumsum(axis=2)) / np.arange(1, length + 1)).min(axis=2)
        if away := sum(window.length for window in instance.break_orders[length][0]):
            useful, payable = _with_breaks(rising, away, share, affordable)
        limits[members] = np.floor(np.minimum(useful, payable * (1 + 1e-9)))
    for cap in instance.caps:
        room = cap.most[cap.period] // np.maximum(cap.amount, 1)
        limits = np.where(cap.amount, np.minimum(limits, room), limits)
    return np.asarray(np.maximum(limits, shifts.required[:, None]) * shifts.allowed)


def _with_breaks(
    rising: Floats, away: int, share: float, affordable: float
) -> tuple[Floats, Floats]:
    """Return both limits for shifts whose workers are each `away` for so many slots.

    Let all but h slots have a demand of at most D, and n > D workers. Such a slot is without excess
    only if n - D of them are away, so a worker has h + D * away / (n - D) slots without excess on
    average. One can go if that is below the part of their work that need not be in excess, or 1.
    """
    inside = np.isfinite(rising).sum(axis=2)
    falling = np.sort(np.where(np.isfinite(rising), rising, 0))[..., ::-1]
    spare = ((1 - share) * (inside - away))[..., None] - np.arange(rising.shape[2])
    spare[..., 0] = np.maximum(spare[..., 0], 1)
    useful = np.where(spare > 0, falling * (1 + away / np.maximum(spare, 1e-9)), np.inf).min(axis=2)
    payable = (affordable + falling.sum(axis=2)) / np.maximum(inside - away, 1)
    return useful * (1 + 1e-9), np.where(inside > away, payable, np.inf)
