"""The searches whose checkpoints and records commit b526a07 wrote into this folder.

Running this file with that commit first on the path writes them. Never edit a sample.
"""

import json
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

import easylocal as el
from problems import msd
from problems.msd.search.manager import ShiftDesigner
from problems.msd.solvers.catalog import CLASSES, neighborhoods

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[2] / "examples"


class Packing:
    def __init__(self, bins):
        self.bins = bins
        self.moved = {}


class Put(NamedTuple):
    item: int
    bin: int


class Spread(el.CostComponent):
    def __init__(self, sizes):
        super().__init__()
        self.sizes = sizes

    def cost(self, state):
        return int((np.bincount(state.bins, self.sizes, 4) ** 2).sum())


class Packer(el.StateManager):
    def random_state(self, rng):
        return Packing(rng.integers(4, size=14))


class Puts(el.NeighborhoodExplorer):
    def __init__(self, manager):
        super().__init__(manager)
        self._turn = 0

    def moves(self, state):
        for item in range(14):
            for step in (1, 2, 3):
                yield Put(item, (state.bins[item] + step) % 4)

    def random_move(self, state, rng):
        self._turn = (self._turn + 1) % 14
        return Put(self._turn, (state.bins[self._turn] + rng.integers(1, 4)) % 4)

    def apply(self, state, move):
        state.bins[move.item] = move.bin
        state.moved[move.item] = state.moved.get(move.item, 0) + 1


class Threshold(el.Runner):
    def setup(self, run):
        self._allowed = 50_000.0

    def step(self, run):
        move = run.random_move()
        change = run.price(move)
        if change.soft <= self._allowed:
            run.apply(move, change)
        self._allowed *= 0.99


def packer():
    return Packer([Spread(np.random.default_rng(1).integers(100, 1000, 14))])


def every_part(manager):
    puts = Puts(manager)
    runners = [
        el.SimulatedAnnealing(puts, cycle=300, max_evaluations=500),
        el.TabuSearch(puts, max_evaluations=500),
        el.GreatDeluge(puts, max_evaluations=500),
        el.LateAcceptance(puts, history=20, max_evaluations=500),
        el.BestKicker(puts, max_evaluations=500),
        Threshold(puts, max_evaluations=500),
        el.IteratedLocalSearch(manager, el.SteepestDescent(puts), max_evaluations=500),
        el.VariableNeighborhoodDescent(manager, [el.FirstDescent(puts), el.FirstKicker(puts)]),
        el.HillClimbing(puts, max_evaluations=200),
    ]
    return el.MultiStart(manager, el.TokenRing(manager, runners, max_rounds=1))


def shipped(problem, file, solver):
    found = el.find_problem(problem)
    return found.solver(found.instance(EXAMPLES / file), solver)


def released_paper(manager):
    file = Path(__file__).with_name("paper.toml")
    return el.load_solver(file, manager, neighborhoods(manager), CLASSES)


def from_a_plan():
    instance = msd.read(EXAMPLES / "table1.toml")
    manager = ShiftDesigner(instance)
    plan = msd.Plan.from_staffing(instance, {0: np.full(7, 3), 20: np.full(7, 2)})
    return released_paper(manager), {"initial": manager.state(plan)}


SEARCHES = {
    # name: how to build it, the evaluations at which it was saved, and its whole budget
    **{
        f"packing-{at}": (lambda: (every_part(packer()), {}), at, 7000)
        for at in range(300, 3500, 500)
    },
    "default": (lambda: (shipped("msd", "table1.toml", "default"), {}), 900, 2000),
    "paper": (
        lambda: (released_paper(ShiftDesigner(msd.read(EXAMPLES / "table1.toml"))), {}),
        60_000,
        90_000,
    ),
    "paper-from-a-plan": (from_a_plan, 2000, 6000),
    "tardiness": (lambda: (shipped("tardiness", "jobs.csv", "default"), {}), 3000, 8000),
}


def study():
    managers = {
        "packing": packer(),
        "shifts": el.find_problem("msd").instance(EXAMPLES / "table1.toml"),
        "jobs": el.find_problem("tardiness").instance(EXAMPLES / "jobs.csv"),
    }
    solvers = {"start": lambda manager: el.TokenRing(manager, [], max_rounds=0)}
    return el.Experiment(instances=managers, solvers=solvers, backend="python")


def outcome(result):
    counts = [[r.runs, r.steps, r.evaluations, r.moves_made] for r in result.runners]
    return [result.cost, result.evaluations, counts]


def write():
    from easylocal.search.checkpoint import Checkpoint

    class SavedError(Exception):
        pass

    def save_once(self, search, driver):
        if driver and search.evaluations >= self.pause_at_evaluations:
            self._due = -math.inf
            offer(self, search, driver)
            raise SavedError

    offer, Checkpoint.offer, expected = Checkpoint.offer, save_once, {}
    for name, (build, at, budget) in SEARCHES.items():
        common = {"seed": 3, "max_evaluations": budget, "backend": "python"}
        solver, options = build()
        expected[name] = outcome(solver.solve(**common, **options))
        solver, options = build()
        Checkpoint.pause_at_evaluations = at
        try:
            solver.solve(checkpoint=HERE / f"{name}.checkpoint", **common, **options)
        except SavedError:
            continue
    (HERE / "unbroken.json").write_text(json.dumps(expected) + "\n")
    study().run(HERE / "results")


if __name__ == "__main__":
    write()
