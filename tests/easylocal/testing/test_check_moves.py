"""Each test plants one fault in the tour plug-in, and expects the move tester to name it."""

import math
from decimal import Decimal
from itertools import count

import numba
import numpy as np
import pytest

from easylocal import (
    CompileError,
    Cost,
    FallbackWarning,
    InputError,
    MoveError,
    check_moves,
)
from tests.easylocal.landscape import Landscape, Roads
from tests.easylocal.tour import (
    CursorReversals,
    Length,
    Reversals,
    Reverse,
    ReverseLength,
    Salesman,
    Swaps,
    Tour,
    distances,
    salesman,
)


def build(explorer=Reversals, delta=ReverseLength, distance=None, **methods):
    manager = Salesman(distances(9) if distance is None else distance)
    return type("Faulty", (explorer,), methods)(manager, [delta(manager.components[0])])


def with_delta(function):
    return type("Delta", (ReverseLength,), {"delta": function})


def check(explorer, **options):
    return check_moves(explorer, **{"backend": "python", "states": 6, "moves": 30} | options)


def fault(explorer, **options):
    with pytest.raises(AssertionError) as caught:
        check(explorer, **options)
    return caught.value


def true_change(explorer, state, move):
    return ReverseLength.delta(explorer.deltas[0], state, move)


def test_a_sound_union_passes_on_both_back_ends_with_a_report():
    _, reversals, swaps = salesman(9, reversals=CursorReversals)
    report = check({"both": reversals | swaps, "swap": swaps}, backend="compiled")
    first, second, union = report.neighborhoods
    assert (first.name, second.name, union.name) == ("CursorReversals", "swap", "both")
    assert (first.lacking_delta, second.lacking_delta) == ((), ("Length",))
    assert (first.largest, second.largest, union.largest) == (21, 36, 57)
    for one in report.neighborhoods:
        assert one.backend == "compiled"
        assert min(one.scanned_per_second, one.drawn_per_second, one.moves_checked) > 0
    assert "swap: no delta for Length" in str(report)


def test_a_wrong_delta_shows_the_state_the_move_the_component_and_both_values():
    explorer = build(delta=with_delta(lambda d, s, m: ReverseLength.delta(d, s, m) + (m.j == 7)))
    error = fault(Swaps(explorer.manager) | explorer)
    true = true_change(explorer, error.state, error.move)
    lines = [" ".join(line.split()) for line in str(error).splitlines()]
    assert lines[:4] == [
        "Delta.delta is wrong.",
        f"move: Reverse(i={error.move.i}, j=7)",
        "component: Length",
        f"delta: {true + 1}",
    ]
    assert lines[4].startswith(f"recomputed: {true} ")
    assert lines[5] == f"state: Tour(order={error.state.order.tolist()})"


@pytest.mark.parametrize("scale", [10**13, 1e-6, 1e6])
def test_a_small_error_is_found_at_any_scale(scale):
    error = 1 if isinstance(scale, int) else scale * 1e-4
    delta = with_delta(lambda d, s, m: ReverseLength.delta(d, s, m) + error)
    assert "is wrong" in str(fault(build(delta=delta, distance=distances(9) * scale)))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_rounding_is_no_fault(dtype):
    assert check(build(distance=(distances(9) / 7).astype(dtype))).neighborhoods[0].moves_checked


def test_a_weighted_delta_gets_a_hint():
    explorer = build(delta=with_delta(lambda d, s, m: 3 * ReverseLength.delta(d, s, m)))
    explorer.manager.components[0].weight = 3
    assert "Leave the weight out" in str(fault(explorer))


def spoil(state):
    state.order[:2] = state.order[1::-1].copy()
    return 0


def draw_unlisted(self, state, rng):
    return Reverse(1, 2) if rng.random() < 0.05 else Reverse(0, 2)


def skip_a_move(self, state, move):
    return CursorReversals.next_move(self, state, Reverse(1, 4) if move == (1, 3) else move)


def apply_to_the_instance(self, state, move):
    Reversals.apply(self, state, move)
    self.manager.components[0].distance += 1


def apply_to_a_copy(self, state, move):
    return Tour(state.order[::-1])


TICKS = count()
FAULTS = {
    "Delta.delta changed the state": {"delta": with_delta(lambda d, s, m: spoil(s))},
    "Delta.delta returned nan": {"delta": with_delta(lambda d, s, m: math.nan)},
    "Delta.delta returned None": {"delta": with_delta(lambda d, s, m: None)},
    "Delta.delta raised IndexError": {"delta": with_delta(lambda d, s, m: s.order[m.j + 9])},
    "overflow": {"delta": with_delta(lambda d, s, m: np.int64(2**62) * 4)},
    "Faulty.price changed the state": {"price": lambda e, s, m, cutoff: spoil(s)},
    "Faulty.price is wrong": {"price": lambda e, s, m, cutoff: Cost(1, true_change(e, s, m))},
    "Give up only above the cutoff": {
        "price": lambda e, s, m, cutoff: c if (c := true_change(e, s, m)) < cutoff else math.inf
    },
    "Faulty.tabu_key changed the state": {"tabu_key": lambda e, s, m: spoil(s)},
    "Faulty.related changed the state": {"related": lambda e, s, a, b: spoil(s)},
    "other moves the second time": {"moves": lambda e, s: [Reverse(0, 2 + next(TICKS) % 2)]},
    "drew a move that moves does not yield": {"random_move": draw_unlisted},
    "returned None, which ends a run": {"random_move": lambda e, s, rng: None},
    "from the same seed": {"random_move": lambda e, s, rng: Reverse(0, 2 + (next(TICKS) % 7 > 0))},
    "cursor: Reverse(i=1, j=5)": {"explorer": CursorReversals, "next_move": skip_a_move},
    "cursor: the end": {"explorer": CursorReversals, "next_move": lambda e, s, m: None},
    "cursor: Reverse(i=0, j=2) at position 1": {"next_move": lambda e, s, m: m},
    "returns a new state": {"apply": apply_to_a_copy},
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_is_named(words):
    assert words in " ".join(str(fault(build(**FAULTS[words]))).split())


def test_an_exception_keeps_its_traceback_and_names_its_line():
    error = fault(build(delta=with_delta(lambda d, s, m: 1 // 0)))
    assert isinstance(error.__cause__, ZeroDivisionError)
    assert f"{__file__}, line" in str(error)


def test_a_move_that_changes_the_instance_is_found():
    manager = Salesman(distances(9))
    explorer = type("Faulty", (Reversals,), {"apply": apply_to_the_instance})(manager)
    assert "two costs for one state" in str(fault(explorer))


def test_a_state_from_outside_the_seed_is_found():
    explorer = build()
    explorer.manager.random_state = lambda rng: Tour(np.roll(np.arange(9), next(TICKS)))
    assert "Salesman.random_state builds another state" in str(fault(explorer))


def test_a_price_may_give_up_above_its_cutoff_and_forbid_moves():
    def price(self, state, move, cutoff):
        change = true_change(self, state, move)
        return math.inf if change > cutoff or move.i == 0 else change

    assert check(build(price=price)).neighborhoods[0].moves_checked > 50


def test_a_price_that_guesses_must_say_so_and_still_be_right_when_it_answers():
    def guess(self, state, move, cutoff):
        return math.inf if cutoff < math.inf else true_change(self, state, move)

    def lie(self, state, move, cutoff):
        return cutoff - 1 if cutoff < math.inf else true_change(self, state, move)

    assert "exact_cutoff" in str(fault(build(price=guess)))
    assert "may give up on a good move" in str(check(build(price=guess, exact_cutoff=False)))
    assert "price is wrong" in str(fault(build(price=lie, exact_cutoff=False)))


def test_what_was_not_checked_is_said():
    manager = Landscape([1, 2])
    assert "none was checked" in str(check(Roads(manager, {})))
    assert "yields Go(node=1) twice" in str(check(Roads(manager, {0: [1, 1]})))


def with_cost(cost):
    manager = Salesman(distances(5))
    manager.components = [type("Odd", (Length,), {"cost": cost})(distances(5))]
    return Swaps(manager)


def test_the_back_ends_are_compared():
    def doubled(city):
        return 2 * city

    doubled.py_func = lambda city: city  # as a decorator does that changes what a function returns
    error = fault(with_cost(lambda self, state: doubled(state.order[0])), backend="compiled")
    assert isinstance(error, MoveError)
    assert all(word in str(error) for word in ("disagree", "Swap(", "python:", "compiled:"))


def test_code_that_does_not_compile_is_checked_in_python_or_refused():
    swaps = with_cost(lambda self, state: int(Decimal(int(state.order[0]))))
    with pytest.warns(FallbackWarning):
        assert "not compared" in str(check(swaps, backend="auto"))
    with pytest.raises(CompileError):
        check(swaps, backend="compiled")


def test_an_overflow_in_machine_code_is_no_fault_of_the_plug_in():
    swaps = with_cost(lambda self, state: (int(state.order[0]) + 2**40) * 2**40 % 1009)
    with pytest.warns(FallbackWarning, match="overflow"):
        assert "not compared" in str(check(swaps, backend="auto"))
    with pytest.raises(OverflowError):
        check(swaps, backend="compiled")


def test_the_report_points_at_lines_that_may_differ_or_are_slow():
    twice = numba.njit(lambda city: 2 * city)

    def cost(self, state):
        first = next(iter({"north", "south"}))
        spread = np.std(state.order[:2])
        return twice(state.order[0]) + len(first) + int(spread)

    notes = check(with_cost(cost), backend="compiled").neighborhoods[0].notes
    for line, words in enumerate(["order of a set", "std is left to Python", "numba"], 1):
        place = f"line {cost.__code__.co_firstlineno + line})"
        assert any(place in note and words in note for note in notes)


@pytest.mark.parametrize("wrong", [[], salesman()[0], "swap"])
def test_it_takes_explorers(wrong):
    with pytest.raises(InputError, match="Pass an explorer"):
        check_moves(wrong)
