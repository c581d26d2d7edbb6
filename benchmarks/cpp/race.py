"""The same annealing and steepest descent in easylocal, in C++ and in simanneal."""

import random
import subprocess
import tempfile
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from benchmarks.cpp.pairs import Course
from easylocal import SimulatedAnnealing, SteepestDescent, TokenRing

__all__ = ["Lap", "race", "simanneal_on_tour"]


class Lap(NamedTuple):
    evaluations: int
    seconds: float
    cost: float

    @property
    def nanoseconds_per_move(self) -> float:
        return 1e9 * self.seconds / self.evaluations


def race(course: Course, steps: int, repeats: int) -> dict[str, dict[str, Lap]]:
    """Return the fastest of `repeats` laps for each method and contestant, who take turns."""
    laps: dict[str, dict[str, Lap]] = {"annealing": {}, "steepest descent": {}}
    with tempfile.TemporaryDirectory() as folder:
        binary, source = Path(folder) / "twin", Path(__file__).with_name(course.source)
        flags = ["-O3", "-march=native", "-ffp-contract=off", "-std=c++17"]
        subprocess.run(["g++", *flags, "-o", binary, source], check=True)
        for method in [*laps] * repeats:
            twin = _cpp(binary, course, method, steps)
            ours = {form: _easylocal(form, course, method, steps) for form in course.explorers}
            for name, lap in {"C++": twin, **ours}.items():
                if (lap.evaluations, lap.cost) != (twin.evaluations, twin.cost):
                    raise RuntimeError(f"{method}: {name} took another path: {lap}, {twin}")
                laps[method][name] = min(lap, laps[method].get(name, lap))
    return laps


def _easylocal(form: str, course: Course, method: str, steps: int) -> Lap:
    explorer, (hot, cold) = course.explorers[form], course.temperatures
    annealing = SimulatedAnnealing(
        explorer, start_temperature=hot, final_temperature=cold, cycle=steps, max_evaluations=steps
    )
    runner = annealing if method == "annealing" else SteepestDescent(explorer)
    solver = TokenRing(explorer.manager, [runner], max_rounds=1)
    result = solver.solve(initial=course.start, backend="compiled")
    return Lap(result.evaluations, result.seconds, result.cost)


def _cpp(binary: Path, course: Course, method: str, steps: int) -> Lap:
    words = np.random.SFC64(np.random.SeedSequence(0, spawn_key=(0,))).state["state"]["state"]
    numbers = [steps, *course.temperatures, *words]
    numbers += [number for array in course.arrays for number in (array.size, *array.flat)]
    text = " ".join([method.replace(" ", "_"), *map(str, numbers)])
    done = subprocess.run([binary], input=text, capture_output=True, text=True, check=True)
    evaluations, seconds, cost = done.stdout.split()
    return Lap(int(evaluations), float(seconds), int(cost))


def simanneal_on_tour(course: Course, steps: int) -> Lap:
    """Its best set-up: plain lists, a move that returns its delta, and copies by slicing."""
    from simanneal import Annealer

    (start, distance), (hot, cold) = course.arrays, course.temperatures
    rows, size = distance.tolist(), len(distance)

    class Salesperson(Annealer):  # type: ignore[misc]
        copy_strategy, updates = "slice", 0

        def move(self) -> Any:
            cities = self.state
            i = int(random.random() * (size - 2))
            j = i + 2 + int(random.random() * (size - i - 2))
            a, b, c, d = cities[i], cities[i + 1], cities[j], cities[j + 1]
            cities[i + 1 : j + 1] = cities[j:i:-1]
            return rows[a][c] + rows[b][d] - rows[a][b] - rows[c][d]

        def energy(self) -> Any:
            return sum(rows[self.state[i]][self.state[i + 1]] for i in range(size))

    random.seed(0)
    annealer = Salesperson(start.tolist())
    annealer.set_schedule({"tmax": hot, "tmin": cold, "steps": steps, "updates": 0})
    began = perf_counter()
    _, length = annealer.anneal()
    return Lap(steps, perf_counter() - began, length)
