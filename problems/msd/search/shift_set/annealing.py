"""Annealing whose length follows the size of the plan."""

import math

from easylocal import InputError, Run, SimulatedAnnealing
from easylocal.arguments import check_count, check_flag, check_number
from easylocal.objects import stored
from problems.msd.search.shift_set.change import SetChange
from problems.msd.search.shift_set.explorer import ShiftSet
from problems.msd.search.state import Staffing

__all__ = ["SizedAnnealing"]

_MOST_STEPS = 10**15
_MOST_POWER = 50  # more would only overflow
_MANY_CANDIDATES = 1000
_DAYS_EXPONENT = 0.9  # more days make a step dearer, but also average out the noise in its price


@stored("msd.SizedAnnealing")
class SizedAnnealing(SimulatedAnnealing[Staffing, SetChange]):
    """Cools once, in `effort` * (shifts in use)**`power` steps, and never trades a rule for cost.

    It takes fewer on more than a week, and with fewer than a thousand candidate shifts, but at
    least `min_steps`. The temperatures are multiples of what a shift is worth. Without
    `keeps_best` a run gives back its last state, as a kicker does.
    """

    def __init__(
        self,
        explorer: ShiftSet,
        *,
        start_temperature: float,
        final_temperature: float,
        effort: float,
        power: float = 2,
        min_steps: int = 50,
        keeps_best: bool = True,
        name: str | None = None,
    ) -> None:
        if not isinstance(explorer, ShiftSet):
            raise InputError(f"SizedAnnealing is given {explorer!r}. Use a ShiftSet neighborhood.")
        super().__init__(
            explorer,
            start_temperature=start_temperature,
            final_temperature=final_temperature,
            relative=True,
            hard_weight=math.inf,
            max_idle=None,
            name=name,
        )
        self.effort = check_number("effort", effort, above=0)
        self.power = check_number("power", power, least=0)
        self.min_steps = check_count("min_steps", min_steps, least=1)
        self.keeps_best = check_flag("keeps_best", keeps_best)
        days, candidates = explorer.grid.days, explorer.grid.shifts
        self._scale = min(7 / days, 1) ** _DAYS_EXPONENT
        self._scale *= math.sqrt(min(candidates / _MANY_CANDIDATES, 1))

    def setup(self, run: Run[Staffing, SetChange]) -> None:
        steps = self.effort * self._scale * int(run.state.size) ** min(self.power, _MOST_POWER)
        self.cycle = self.max_evaluations = int(min(max(steps, self.min_steps), _MOST_STEPS))
        super().setup(run)
