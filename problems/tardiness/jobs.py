"""An instance of single-machine total weighted tardiness, as plain validated data."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from easylocal import InputError

__all__ = ["Ints", "Jobs"]

Ints: TypeAlias = NDArray[np.int64]

_EXACT = 2**53  # the search sums changes in floats, which hold every integer below this


class Jobs:
    """Job j takes `times[j]`, and costs `weights[j]` per unit of time past `dues[j]`."""

    def __init__(self, times: ArrayLike, weights: ArrayLike, dues: ArrayLike) -> None:
        self.times = _column("processing time", times, least=0)
        self.weights = _column("weight", weights, least=0)
        self.dues = _column("due date", dues, least=1 - _EXACT)
        if not len(self.times) == len(self.weights) == len(self.dues):
            raise InputError(
                f"there are {len(self.times)} processing times, {len(self.weights)} weights and "
                f"{len(self.dues)} due dates. Give each job one of each."
            )
        latest = sum(self.times.tolist()) - min(int(self.dues.min()), 0)
        if (worst := latest * max(sum(self.weights.tolist()), 1)) >= _EXACT:
            raise InputError(
                f"a sequence could cost up to {worst:.3g}, too much to count exactly. "
                "Use coarser units of time or weight."
            )

    def __len__(self) -> int:
        return len(self.times)

    def cost(self, job: int, end: int) -> int:
        """Return the weighted tardiness of `job` if it ends at `end`."""
        return int(self.weights[job] * max(end - self.dues[job], 0))


def _column(what: str, values: ArrayLike, least: int) -> Ints:
    cells = np.array(values, dtype=object)
    if cells.ndim != 1 or len(cells) == 0:
        raise InputError(f"the {what}s are {values!r}. Give a list with a number per job.")
    for job, cell in enumerate(cells, 1):
        is_number = isinstance(cell, int | float | np.integer | np.floating)
        if not (is_number and least <= cell < _EXACT and cell == int(cell)):
            raise InputError(
                f"job {job} has the {what} {cell!r}. "
                f"Use a whole number{' from 0' if least == 0 else ''} of up to 15 digits."
            )
    column = cells.astype(np.int64)
    column.flags.writeable = False
    return column
