"""The same annealing and steepest descent in easylocal, in C++ and in simanneal."""

import random
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from benchmarks.cpp.tour import CursorReversals, Integers, ReversalLength, Reversals, Salesman, Tour
from easylocal import SimulatedAnnealing, SteepestDescent, TokenRing

__all__ = ["Lap", "race"]

_HOT, _COLD = 1000.0, 10.0


class Lap(NamedTuple):
    evaluations: int
    seconds: float
    length: float

    @property
    def nanoseconds_per_move(self) -> float:
        return 1e9 * self.seconds / self.evaluations


def race(size: int = 500, steps: int = 10_000_000, repeats: int = 7) -> dict[tuple[str, str], Lap]:
    """Return the fastest of `repeats` laps for each method and contestant, who take turns."""
    points = np.random.default_rng(0).random((size, 2)) * 10_000
    distance = np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int64)
    start = Salesman(distance).random_state(np.random.default_rng(1))
    with tempfile.TemporaryDirectory() as folder:
        binary, source = Path(folder) / "tour", Path(__file__).with_name("tour.cpp")
        flags = ["-O3", "-march=native", "-ffp-contract=off", "-std=c++17"]
        subprocess.run(["g++", *flags, "-o", binary, source], check=True)
        contestants: dict[str, Callable[[str], Lap]] = {
            "C++": lambda method: _cpp(binary, method, distance, start, steps),
            "generator": lambda method: _easylocal(Reversals, method, distance, start, steps),
            "cursor": lambda method: _easylocal(CursorReversals, method, distance, start, steps),
        }
        laps: dict[tuple[str, str], list[Lap]] = {}
        for method in ["annealing", "steepest descent"] * repeats:
            for name, run in contestants.items():
                laps.setdefault((method, name), []).append(run(method))
    for (method, name), (lap, *_) in laps.items():
        twin = laps[method, "C++"][0]
        if (lap.evaluations, lap.length) != (twin.evaluations, twin.length):
            raise RuntimeError(f"{method}: {name} took another path than C++: {lap}, {twin}")
    laps["annealing", "simanneal"] = [_simanneal(distance, start, steps // 20)]
    return {key: min(runs, key=lambda lap: lap.seconds) for key, runs in laps.items()}


def _easylocal(kind: type[Reversals], method: str, distance: Integers, start: Tour, steps: int) -> Lap:
    manager = Salesman(distance)
    explorer = kind(manager, [ReversalLength(manager.components[0])])
    annealing = SimulatedAnnealing(
        explorer, start_temperature=_HOT, final_temperature=_COLD, cycle=steps, max_evaluations=steps
    )
    runner = annealing if method == "annealing" else SteepestDescent(explorer)
    result = TokenRing(manager, [runner], max_rounds=1).solve(initial=start, backend="compiled")
    return Lap(result.evaluations, result.seconds, result.cost)


def _cpp(binary: Path, method: str, distance: Integers, start: Tour, steps: int) -> Lap:
    words = np.random.SFC64(np.random.SeedSequence(0, spawn_key=(0,))).state["state"]["state"]
    numbers = [len(distance), *distance.flat, *start.cities, *words, steps, _HOT, _COLD]
    text = " ".join([method.replace(" ", "_"), *map(str, numbers)])
    done = subprocess.run([binary], input=text, capture_output=True, text=True, check=True)
    evaluations, seconds, length = done.stdout.split()
    return Lap(int(evaluations), float(seconds), int(length))


def _simanneal(distance: Integers, start: Tour, steps: int) -> Lap:
    """Its best set-up: plain lists, a move that returns its delta, and copies by slicing."""
    from simanneal import Annealer

    rows, size = distance.tolist(), len(distance)

    class Salesperson(Annealer):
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
    annealer = Salesperson(start.cities.tolist())
    annealer.set_schedule({"tmax": _HOT, "tmin": _COLD, "steps": steps, "updates": 0})
    began = perf_counter()
    _, length = annealer.anneal()
    return Lap(steps, perf_counter() - began, length)
