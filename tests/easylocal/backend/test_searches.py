"""Whole searches over ordinary data, and over code that does not compile or stops compiling."""

import heapq
import warnings
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

import pytest

from easylocal import (
    CompileError,
    CostComponent,
    FallbackWarning,
    HillClimbing,
    IteratedLocalSearch,
    NeighborhoodExplorer,
    RandomKicker,
    SimulatedAnnealing,
    StateManager,
    TabuSearch,
    TokenRing,
)
from easylocal.search import driver

SIZES = {f"item {n}": 3 + 7 * n % 11 for n in range(14)}


@dataclass
class Bin:
    names: list[str] = field(default_factory=list)
    note: object = None  # which no compiled code mentions


@dataclass
class Packing:
    bins: list[Bin]
    bin_of: dict[str, Bin]  # the very objects of `bins`
    touched: set[int]
    first: Bin  # which no compiled code mentions either


@dataclass(frozen=True)
class Move:
    name: str
    to: int


class Waste(CostComponent):
    def cost(self, state):
        loads = [sum(SIZES[name] for name in one.names) for one in state.bins]
        spread = sum(count > 2 for count in Counter(loads).values())
        return sum(heapq.nlargest(2, loads)) + spread + next(iter(state.touched), 0) % 3


class Packer(StateManager):
    def __init__(self):
        super().__init__([Waste()])

    def random_state(self, rng):
        first = Bin(list(SIZES), note=Decimal(1))
        return Packing([first, Bin(), Bin(), Bin()], dict.fromkeys(SIZES, first), set(), first)


class Moves(NeighborhoodExplorer):
    def moves(self, state):
        for name, home in state.bin_of.items():
            yield from (Move(name, n) for n, one in enumerate(state.bins) if one is not home)

    def apply(self, state, move):
        state.bin_of[move.name].names.remove(move.name)
        state.bin_of[move.name] = state.bins[move.to]
        state.bins[move.to].names.append(move.name)
        state.touched ^= {8 * SIZES[move.name] + 64 * move.to}


def outcome(result):
    return result.cost, result.evaluations, repr(result.state), list(result.state.touched)


@pytest.mark.parametrize(
    "build",
    [
        lambda moves: TokenRing(moves.manager, [TabuSearch(moves)]),
        lambda moves: IteratedLocalSearch(
            moves.manager, SimulatedAnnealing(moves, cycle=100), RandomKicker(moves)
        ),
    ],
)
def test_a_state_of_ordinary_containers_takes_pythons_path(build, monkeypatch):
    monkeypatch.setattr(driver, "SLICE_SECONDS", 1e-4)  # so that the state crosses often
    ours, pythons = (
        build(Moves(Packer())).solve(seed=3, max_evaluations=3000, backend=backend)
        for backend in ("compiled", "python")
    )
    assert outcome(ours) == outcome(pythons)
    assert ours.state.first is ours.state.bins[0]
    assert ours.cost < sum(SIZES.values()) * 0.6
    assert all(any(one is home for one in ours.state.bins) for home in ours.state.bin_of.values())


class Days:
    def __init__(self):
        self.mask, self.count = 0, 0


class Take(NamedTuple):
    day: int


class Missing(CostComponent):
    def cost(self, state):
        return 70 - state.mask.bit_count()


class Calendar(StateManager):
    def __init__(self):
        super().__init__([Missing()])

    def random_state(self, rng):
        return Days()


class Takes(NeighborhoodExplorer):
    def moves(self, state):
        yield from (Take(day) for day in range(min(state.count + 1, 70)))

    def apply(self, state, move):
        state.mask |= 1 << move.day
        state.count = state.mask.bit_count()


def test_a_search_whose_integers_outgrow_64_bits_goes_on_in_python_after_one_warning():
    def solve(backend):
        takes = Takes(Calendar())
        runners = [HillClimbing(takes, max_idle=2000), TabuSearch(takes, max_idle=2)]
        return TokenRing(takes.manager, runners).solve(seed=1, backend=backend)

    with pytest.warns(FallbackWarning, match=r"Takes.apply .* overflow") as caught:
        ours = solve("auto")
    pythons = solve("python")
    assert len(caught) == 1
    assert (ours.state.mask, ours.backend) == (2**70 - 1, "python")
    assert ours.evaluations == pythons.evaluations
    with pytest.raises(OverflowError):
        solve("compiled")


class Exotic(Moves):
    def moves(self, state):
        share = Decimal(len(state.bins))
        with warnings.catch_warnings():
            yield from super().moves(state) if share else ()

    def apply(self, state, move):
        self.latest = id(move)
        super().apply(state, move)


class AlsoExotic(Moves):
    def tabu_key(self, state, move):
        return vars(move)["name"]


def test_one_warning_has_every_cause_and_the_other_runners_stay_compiled():
    manager = Packer()
    runners = [TabuSearch(kind(manager), max_idle=1) for kind in (Exotic, Moves, AlsoExotic)]
    solver = TokenRing(manager, runners, max_rounds=1)
    with pytest.warns(FallbackWarning) as caught:
        result = solver.solve()
    with pytest.raises(CompileError) as error:
        solver.solve(backend="compiled")
    assert len(caught) == 1
    assert [runner.backend for runner in result.runners] == ["python", "compiled", "python"]
    for method, line in [(Exotic.moves, 1), (Exotic.moves, 2), (AlsoExotic.tabu_key, 1)]:
        place = f"{method.__qualname__} ({__file__}, line {method.__code__.co_firstlineno + line})"
        assert place in str(caught[0].message)
        assert place in str(error.value)
    assert "Exotic.apply" in str(error.value)
