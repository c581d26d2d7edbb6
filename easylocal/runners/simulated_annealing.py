"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), with reheating."""

import math
from typing import TypeVar

import numpy as np

from easylocal.arguments import check_count, check_flag, check_number
from easylocal.errors import InputError
from easylocal.model import Cost, NeighborhoodExplorer
from easylocal.objects import stored
from easylocal.runners.runner import Runner
from easylocal.search import Run

__all__ = ["SimulatedAnnealing"]

State = TypeVar("State")
Move = TypeVar("Move")

_SAMPLES = 200  # worsening moves, from which the missing parameters are found


@stored(
    "SimulatedAnnealing",
    *("_hot", "_cold", "_hard_weight", "_samples", "_sampled", "_is_sampling"),
    *("_temperature", "_cooling", "_steps_left", "_length"),
)
class SimulatedAnnealing(Runner[State, Move]):
    """Each step draws one random move, and makes it with chance exp(-change / temperature).

    The temperature falls geometrically from `start_temperature` to `final_temperature` in `cycle`
    steps, and then starts again. A violation counts as `hard_weight` of soft cost. Whichever of
    these three is None is found from the first worsening moves. `max_idle` defaults to two cycles.

    Each cycle is `growth` times as long as the one before. A `hard_weight` of infinity never
    trades a violation for soft cost. With `relative`, the temperatures are multiples of what the
    explorer's method `cost_scale(state)` returns as the run starts, so they suit any instance.
    """

    def __init__(
        self,
        explorer: NeighborhoodExplorer[State, Move],
        *,
        start_temperature: float | None = None,
        final_temperature: float | None = None,
        cycle: int = 100_000,
        growth: float = 1.0,
        relative: bool = False,
        hard_weight: float | None = None,
        max_idle: int | None = -1,
        max_evaluations: int | None = None,
        name: str | None = None,
    ) -> None:
        self.cycle = check_count("cycle", cycle, least=1)
        max_idle = 2 * self.cycle if max_idle == -1 else max_idle
        super().__init__(explorer, max_idle=max_idle, max_evaluations=max_evaluations, name=name)
        self.start_temperature = _positive("start_temperature", start_temperature)
        self.final_temperature = _positive("final_temperature", final_temperature)
        self.growth = check_number("growth", growth, least=1)
        self.relative = check_flag("relative", relative)
        is_strict = hard_weight == math.inf
        self.hard_weight = math.inf if is_strict else _positive("hard_weight", hard_weight)
        if relative and not hasattr(explorer, "cost_scale"):
            raise InputError(
                f"relative is true, but {type(explorer).__name__} has no method cost_scale(state). "
                "Write one, or give absolute temperatures."
            )
        if (self.start_temperature or math.inf) < (self.final_temperature or 0):
            raise InputError(
                f"final_temperature is {final_temperature}. "
                f"Use one of at most the start_temperature, {start_temperature}."
            )

    def setup(self, run: Run[State, Move]) -> None:
        hardness = {component.hard for component in self.explorer.manager.components}
        scale = 1.0
        if self.relative:
            scale = check_number("cost_scale", self.explorer.cost_scale(run.state), above=0)  # type: ignore[attr-defined]
        # Zero stands for what is still to be found.
        self._hot = scale * (self.start_temperature or 0.0)
        self._cold = scale * (self.final_temperature or 0.0)
        self._hard_weight = self.hard_weight or (0.0 if len(hardness) == 2 else 1.0)
        self._samples = np.zeros((_SAMPLES, 2))
        self._sampled = 0
        self._is_sampling = self._hot == 0 or self._hard_weight == 0
        self._temperature = self._cooling = 0.0
        self._steps_left = 0
        self._length = float(self.cycle)

    def step(self, run: Run[State, Move]) -> None:
        move = run.random_move()
        if self._is_sampling:
            self._sample(run, move)
            return
        if self._steps_left == 0:
            self._reheat()
        # Drawing the threshold first lets a costly delta give up once it is passed.
        threshold = -self._temperature * math.log(1.0 - run.rng.random())
        change = run.price(move, cutoff=Cost(0.0, threshold))
        if self._weigh(change.violations, change.soft) <= threshold:
            run.apply(move, change)
        self._temperature *= self._cooling
        self._steps_left -= 1

    def _reheat(self) -> None:
        cold = self._cold if self._cold > 0 else self._hot / 100
        self._temperature = max(self._hot, cold)
        self._cooling = math.exp(math.log(cold / self._temperature) / self._length)
        self._steps_left = int(self._length)
        self._length = min(self._length * self.growth, 1e18)

    def _weigh(self, violations: float, soft: float) -> float:
        return soft if violations == 0 else self._hard_weight * violations + soft

    def _sample(self, run: Run[State, Move], move: Move) -> None:
        """Climb hills, and note by how much the rejected moves would have worsened the cost."""
        change = run.price(move)
        if change <= Cost(0.0, 0.0):
            run.apply(move, change)
        elif change.soft < math.inf:
            self._samples[self._sampled, 0] = change.violations
            self._samples[self._sampled, 1] = change.soft
            self._sampled += 1
            if self._sampled == _SAMPLES:
                self._calibrate()

    def _calibrate(self) -> None:
        """Start where a mildly bad move passes one time in three, and end where none does."""
        if self._hard_weight == 0:  # the least violation outweighs any soft change seen
            least, largest = math.inf, 0.0
            for i in range(_SAMPLES):
                if self._samples[i, 0] > 0:
                    least = min(least, self._samples[i, 0])
                largest = max(largest, abs(self._samples[i, 1]))
            self._hard_weight = (2 * largest if largest > 0 else 1.0) / (
                least if least < math.inf else 1.0
            )
        if self._hot == 0:
            self._hot = self._rise_of_rank(_SAMPLES // 4)
            if self._cold == 0:
                self._cold = min(self._rise_of_rank(0) / 8, self._hot / 20)
                self._cold = max(self._cold, self._hot / 1000)
        self._is_sampling = False

    def _rise(self, i: int) -> float:
        return float(abs(self._weigh(self._samples[i, 0], self._samples[i, 1])))

    def _rise_of_rank(self, rank: int) -> float:
        """Return the least positive rise at or above `rank` others. A sort compiles slowly."""
        found = math.inf
        for i in range(_SAMPLES):
            no_larger = 0
            for j in range(_SAMPLES):
                no_larger += self._rise(j) <= self._rise(i)
            if no_larger > rank and self._rise(i) > 0:
                found = min(found, self._rise(i))
        return found if found < math.inf else 1.0


def _positive(name: str, value: float | None) -> float | None:
    return None if value is None else check_number(name, value, above=0)
