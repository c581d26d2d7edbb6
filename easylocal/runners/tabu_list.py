"""The memory of tabu search."""

import numpy as np

from easylocal.objects import stored

__all__ = ["TabuList"]


@stored("TabuList", "_mask", "_latest", "_earlier", "_keys", "_last_steps")
class TabuList:
    """At most one ban a step, each looked up in constant expected time.

    Bans lie in a ring, by the step that made them. A hash bucket names its latest step, and each
    ban the bucket's step before, so a chain ends by itself where it gets too old to matter.
    """

    def __init__(self, longest_tenure: int) -> None:
        size = 1 << longest_tenure.bit_length()
        self._mask = size - 1
        self._latest = np.full(4 * size, -1)
        self._earlier = np.full(size, -1)
        self._keys = np.zeros(size, dtype=np.int64)
        self._last_steps = np.full(size, -1)

    def ban(self, key: int, step: int, tenure: int) -> None:
        """Ban `key` during the `tenure` steps that follow `step`."""
        place, bucket = step & self._mask, key & (len(self._latest) - 1)
        self._keys[place] = key
        self._last_steps[place] = step + tenure
        self._earlier[place] = self._latest[bucket]
        self._latest[bucket] = step

    def holds(self, key: int, step: int) -> bool:
        """Say whether `key` is banned during `step`."""
        made = self._latest[key & (len(self._latest) - 1)]
        while made >= max(step - self._mask, 0):
            place = made & self._mask
            if self._keys[place] == key and self._last_steps[place] >= step:
                return True
            made = self._earlier[place]
        return False
