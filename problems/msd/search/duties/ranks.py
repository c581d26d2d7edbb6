"""Running counts within groups, for many duties at once."""

import numpy as np

from problems.msd.flow.grid import Ints

__all__ = ["ranks_by_key"]


def ranks_by_key(keys: Ints, amounts: Ints | None = None) -> Ints:
    """Return for each item how many with its key come before it, or the sum of their `amounts`."""
    order = np.argsort(keys, kind="stable")
    before = np.r_[0, (np.ones_like(keys) if amounts is None else amounts)[order].cumsum()]
    ranks = np.empty_like(keys)
    ranks[order] = before[:-1] - before[np.searchsorted(keys[order], keys[order])]
    return ranks
