import copy
import enum
import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from easylocal import (
    DeltaCost,
    HillClimbing,
    InputError,
    NeighborhoodUnion,
    Runner,
    SimulatedAnnealing,
    SteepestDescent,
    TabuSearch,
    TokenRing,
    build_solver,
    check_moves,
)
from easylocal.moves import (
    Insert,
    Inserts,
    NestedReversals,
    NestedSwaps,
    Reassignment,
    Reassignments,
    Relocation,
    Relocations,
    Reversal,
    Reversals,
    Swap,
    Swaps,
)
from easylocal.objects import difference
from tests.easylocal.moves.plain import Fixed, Function, Holder, Routing

FLAT, NESTED = [Swaps, Inserts, Reversals], [Relocations, NestedSwaps, NestedReversals]
NEAR = {0: [1, 4], 1: [0, 2, 5], 2: [3, 9], 3: [3], 5: [0, 4]}  # 9 is in no list


def explorer_of(kind, items, **options):
    return kind(Fixed(Holder(items), lambda state: 0), "items", **options)


def after(explorer, move):
    state = copy.deepcopy(explorer.manager.first)
    explorer.apply(state, move)
    return state.items


def listed(explorer):
    return list(explorer.moves(explorer.manager.first))


def solve(runner, **options):
    return TokenRing(runner.explorer.manager, [runner]).solve(**{"backend": "python"} | options)


def disorder(items):
    return sum(position * item for position, item in enumerate(items))


@pytest.mark.parametrize("form", [list, np.array])
@pytest.mark.parametrize(
    ("kind", "move", "expected"),
    [
        (Swaps, Swap(1, 3), [0, 3, 2, 1, 4]),
        (Inserts, Insert(1, 3), [0, 2, 3, 1, 4]),
        (Inserts, Insert(3, 0), [3, 0, 1, 2, 4]),
        (Reversals, Reversal(1, 4), [0, 4, 3, 2, 1]),
    ],
)
def test_a_move_does_what_it_says(form, kind, move, expected):
    assert list(after(explorer_of(kind, form(range(5))), move)) == expected


def test_a_relocation_counts_positions_without_the_item():
    explorer = explorer_of(Relocations, [[0, 1, 2], [3]])
    assert after(explorer, Relocation(0, 0, 0, 2)) == [[1, 2, 0], [3]]
    assert after(explorer, Relocation(0, 1, 1, 1)) == [[0, 2], [3, 1]]


CASES = [
    *((kind, [3, 0, 5, 1, 4, 2], {}, size) for kind, size in zip(FLAT, [15, 30, 15], strict=True)),
    *(
        (kind, [3, 0, 5, 1], {"max_distance": 2}, n)
        for kind, n in zip(FLAT, [5, 10, 5], strict=True)
    ),
    *((kind, [3, 0, 5, 1, 4, 2], {"near": NEAR}, None) for kind in FLAT),
    *((kind, [3, 0, 5, 1, 4, 2], {"near": NEAR, "max_distance": 2}, None) for kind in FLAT),
    *((k, [[3, 0, 5], [], [1, 4]], {}, n) for k, n in zip(NESTED, [30, 10, 4], strict=True)),
    *((kind, [[0, 3, 2, 1, 5], [], [4], []], {"near": NEAR}, None) for kind in NESTED),
    (Swaps, [1, 1, 0, 1, 0], {}, 6),
    (Swaps, list(range(5)), {"filter": lambda state, move: move.i > 0}, 6),
    (Relocations, [[3, 0, 5], [], [1]], {"ordered": False}, 8),
    (Reassignments, [0, 2, None], {"values": np.int64(3)}, 7),
    (Reassignments, ["a", "b"], {"values": {"a", "b", "c"}}, 4),
    (Reassignments, [0, 5, 7], {"values": [range(4), [5], [6, 7, 6]]}, 4),
    (Reassignments, np.zeros((2, 3), dtype=bool), {"values": 2}, 6),
]


@pytest.mark.parametrize(("kind", "items", "options", "size"), CASES)
def test_draws_are_uniform_over_the_scan_and_each_move_can_be_undone(kind, items, options, size):
    explorer, rng = explorer_of(kind, items, **options), np.random.default_rng(0)
    moves, state = listed(explorer), copy.deepcopy(explorer.manager.first)
    assert len(moves) == len(set(moves)) == (size or len(moves)) > 0
    drawn = Counter(explorer.random_move(state, rng) for _ in range(60 * len(moves)))
    assert drawn.keys() == set(moves)
    assert chisquare(list(drawn.values())).pvalue > 0.001
    for move in moves:
        inverse, banned = explorer.inverse(state, move), explorer.banned_key(state, move)
        explorer.apply(state, move)
        assert difference(state, explorer.manager.first)
        assert explorer.tabu_key(state, inverse) == banned
        explorer.apply(state, inverse)
        assert not difference(state, explorer.manager.first)


@pytest.mark.parametrize("kind", FLAT + NESTED)
@given(
    order=st.permutations(range(7)),
    cuts=st.tuples(st.integers(0, 7), st.integers(0, 7)).map(sorted),
    near=st.lists(st.lists(st.integers(0, 8), max_size=3), min_size=7, max_size=7),
)
def test_near_keeps_just_the_moves_that_concern_near_items(kind, order, cuts, near):
    lists = [order] if kind in FLAT else [order[a:b] for a, b in pairwise([0, *cuts, 7])]
    pairs = {frozenset((a, b)) for a, others in enumerate(near) for b in others}
    whole = explorer_of(kind, order if kind in FLAT else lists)

    def is_kept(move):
        made = [after(whole, move)] if kind in FLAT else after(whole, move)
        if kind in (Swaps, NestedSwaps):
            first, i, second, j = move if kind in NESTED else (0, move.i, 0, move.j)
            return {lists[first][i], lists[second][j]} in pairs
        if kind in (Inserts, Relocations):
            row, j = move[2:] if kind in NESTED else (0, move.target)
            if not lists[row]:
                return True
            ends = [j, j + 1]
        else:
            row, ends = move.within if kind in NESTED else 0, [move.i, move.j + 1]
        return any(
            k > 0 and len(two := set(made[row][k - 1 : k + 1])) == 2 and two in pairs for k in ends
        )

    limited = explorer_of(kind, whole.manager.first.items, near=near)
    assert sorted(listed(limited)) == sorted(filter(is_kept, listed(whole)))


def test_a_filter_that_few_moves_pass_is_still_drawn_from():
    explorer = explorer_of(Swaps, list(range(200)), filter=lambda state, move: move == (7, 90))
    assert explorer.random_move(explorer.manager.first, np.random.default_rng(0)) == (7, 90)


@pytest.mark.parametrize("runner", [HillClimbing, SteepestDescent])
@pytest.mark.parametrize(
    ("kind", "items", "options"),
    [
        *((kind, items, {}) for kind in FLAT for items in ([], [7], np.zeros(0))),
        *((kind, items, {}) for kind in NESTED for items in ([], [[], []], [[7]])),
        *((kind, [0], {"near": [[]]}) for kind in FLAT),
        (Swaps, [1] * 9, {}),
        (Reassignments, [], {"values": 3}),
        (Reassignments, [0, 0], {"values": 1}),
    ],
)
def test_a_list_that_is_too_short_has_no_move(runner, kind, items, options):
    result = solve(runner(explorer_of(kind, items, **options)))
    assert (result.stop_reason, result.evaluations) == ("empty_neighborhood", 0)


class Colour(enum.Enum):
    RED, GREEN, BLUE = range(3)


@dataclass
class Job:
    size: int


@dataclass(slots=True)
class Mixed:
    order: np.ndarray
    jobs: list
    inner: SimpleNamespace
    colours: list
    grid: np.ndarray
    empty: list


def mixed_cost(state):
    names = sum(k * len(name) for k, name in enumerate(state.inner.names))
    clashes = sum(a == b for a, b in pairwise(state.colours))
    sizes = disorder([job.size for job in state.jobs])
    return int(disorder(state.order) + sizes + names + clashes + (state.grid * state.grid).sum())


def assert_back_ends_agree(runner, evaluations=1500):
    one, other = (
        solve(runner, max_evaluations=evaluations, backend=b) for b in ("python", "compiled")
    )
    assert difference(one.state, other.state) is None
    assert one.runners[0].moves_made == other.runners[0].moves_made > 0


def test_items_of_any_kind_compile_to_the_same_search():
    names = SimpleNamespace(names=["a", "bb", "ccc", "dddd"])
    grid = np.full((2, 2), 3, dtype=np.int8)
    state = Mixed(np.arange(6), [*map(Job, range(4))], names, [Colour.RED] * 3, grid, [])
    manager = Fixed(state, mixed_cost)
    union = (
        Reversals(manager, "order", near=NEAR, filter=lambda state, move: move.i > 0)
        | Inserts(manager, "jobs", max_distance=2)
        | Swaps(manager, "inner.names")
        | Reassignments(manager, "colours", values=Colour)
        | Reassignments(manager, "grid", values=4)
        | Inserts(manager, "empty")
    )
    report = check_moves(union, states=5, backend="python")
    assert report.neighborhoods[-1].moves_checked > 0
    assert_back_ends_agree(TabuSearch(union))


def test_routes_compile_to_the_same_search():
    manager = Routing()
    near = np.argsort(manager.distance)[:, :4]
    union = Relocations(manager, "items", near=near) | NestedSwaps(manager, "items")
    union |= NestedReversals(manager, "items")
    assert check_moves(union, states=5, backend="python").neighborhoods[-1].moves_checked > 0
    assert_back_ends_agree(TabuSearch(union, sample=5))


@pytest.mark.parametrize(
    ("state", "attribute", "read"),
    [([0, 1, 2, 3], None, lambda s: s), ({"order": [0, 1, 2, 3]}, "order", lambda s: s["order"])],
)
def test_a_state_may_be_a_list_or_a_dict(state, attribute, read):
    manager = Fixed(state, lambda state: disorder(read(state)))
    table = {"type": "steepest_descent", "neighborhood": ["swap", "insert"]}
    named = {"swap": Swaps(manager, attribute), "insert": Inserts(manager, attribute)}
    assert read(build_solver(table, manager, named).solve(backend="python").state) == [3, 2, 1, 0]


def test_without_a_delta_no_state_is_copied():
    seen = []  # which keeps each list alive, so that two never have one address
    manager = Fixed(Holder(list(range(6))), lambda s: seen.append(s.items) or disorder(s.items))
    assert solve(SteepestDescent(Swaps(manager, "items"))).evaluations == 75
    assert len(set(map(id, seen))) < 5


class RelocationOverload(DeltaCost):
    def delta(self, state, move):
        if move.source == move.target:
            return 0
        demand, excess = self.component.demand, self.component.of
        size = demand[state.items[move.source][move.i]]
        old, new = (sum(demand[s] for s in state.items[k]) for k in (move.source, move.target))
        return excess(old - size) + excess(new + size) - excess(old) - excess(new)


def test_a_delta_for_some_components_changes_no_result():
    manager = Routing()
    plain = Relocations(manager, "items")
    quick = Relocations(manager, "items", deltas=[RelocationOverload(manager.components[1])])
    assert check_moves(quick, backend="python", states=5).neighborhoods[0].lacking_delta == (
        "Length",
    )
    one, other = (solve(SimulatedAnnealing(e), max_evaluations=2000) for e in (plain, quick))
    assert one.state == other.state


def test_what_a_subclass_adds_to_apply_is_not_done_for_a_rejected_move():
    class Logged(Swaps):
        def apply(self, state, move):
            super().apply(state, move)
            state.removed.append(move)

    manager = Fixed(Holder(list(range(6))), lambda state: disorder(state.items))
    result = solve(SteepestDescent(Logged(manager, "items")))
    assert len(result.state.removed) == result.runners[0].moves_made == 3


def test_violations_in_floats_come_back_to_zero():
    seen = []

    class Wandering(Runner):
        def step(self, run):
            move = run.random_move()
            run.apply(move, run.price(move))
            seen.append((run.cost.violations, manager.evaluate(run.state).violations))

    manager = Routing(stops=6, unit=0.1)
    manager.components[1].capacity *= 1.505  # so that no load is within rounding of it
    manager.components[1].weight = 0.3
    solve(Wandering(Relocations(manager, "items")), max_evaluations=500)
    assert {summed for summed, true in seen if true == 0} == {0}


def test_a_cost_that_reads_stale_totals_gets_a_warning():
    class Summing(Fixed):
        def random_state(self, rng):
            order = rng.permutation(8).tolist()
            return SimpleNamespace(order=order, total=disorder(order))

    manager = Summing(None, lambda state: state.total)
    with pytest.warns(UserWarning, match="The cost reads state.total, which no move"):
        solve(HillClimbing(Swaps(manager, "order"), max_idle=10))


class Loading(Fixed):
    """Its states have two decisions, a total that follows from one, and a part that is fixed."""

    def random_state(self, rng):
        order, other = rng.permutation(8).tolist(), rng.permutation(8).tolist()
        return self.first(order=order, other=other, total=disorder(order), sizes=[1, 2])


def keeping(kind, total):
    class Keeping(kind):
        def apply(self, state, move):
            super().apply(state, move)
            state.total = total(state.order)

    return Keeping


Totaling = keeping(Inserts, disorder)


def in_a_plan(**fields):
    return SimpleNamespace(plan=SimpleNamespace(**fields))


@pytest.mark.parametrize(
    ("build", "attribute", "read", "name"),
    [
        (SimpleNamespace, "order", vars, "state.total"),
        (dict, "order", dict, "state['total']"),
        (in_a_plan, "plan.order", lambda state: vars(state.plan), "state.plan.total"),
    ],
)
def test_a_cost_that_is_stale_in_part_gets_a_warning(build, attribute, read, name):
    overload = Function(lambda state: max(read(state)["total"] - 80, 0), hard=True)
    manager = Loading(build, lambda state: -disorder(read(state)["order"]), overload)
    with pytest.warns(UserWarning, match=re.escape(f"The cost reads {name}, which no move")):
        solve(SteepestDescent(Swaps(manager, attribute)))


@pytest.mark.filterwarnings("error")
def test_what_another_runner_changes_or_all_states_share_is_not_stale():
    manager = Loading(SimpleNamespace, lambda s: s.total + disorder(s.other) + sum(s.sizes))
    runners = [
        SteepestDescent(Swaps(manager, "other")),
        SteepestDescent(Totaling(manager, "order")),
    ]
    assert TokenRing(manager, runners).solve(backend="python").cost == 56 + 56 + 3


def loads(routes):
    return sum(sum(route) ** 2 for route in routes)


@pytest.mark.parametrize(
    ("plain", "kept", "order", "total"),
    [
        (Swaps, Reassignments, [0, 1, 2, 1], disorder),
        (Swaps, Inserts, [3, 1, 2, 0], disorder),
        (Inserts, Reversals, [3, 1, 2, 0], disorder),
        (Reversals, Swaps, [3, 1, 2, 0], disorder),
        (NestedSwaps, Relocations, [[1, 2], [], [3, 4, 5]], loads),
    ],
)
def test_a_total_that_only_one_neighborhood_keeps_gets_a_warning(plain, kept, order, total):
    manager = Fixed(SimpleNamespace(order=order, total=total(order)), lambda state: state.total)
    options = {"values": 3} if kept is Reassignments else {}
    moves = plain(manager, "order") | keeping(kept, total)(manager, "order", **options)
    with pytest.warns(UserWarning, match=f"{plain.__name__} and Keeping lead to the same list"):
        solve(SteepestDescent(moves), max_evaluations=200)


@pytest.mark.filterwarnings("error")
def test_a_neighborhood_that_leaves_the_totals_right_gets_no_warning():
    start = SimpleNamespace(order=[[1, 2], [], [3, 4, 5]], total=153)
    manager = Fixed(start, lambda state: state.total)
    moves = NestedReversals(manager, "order") | keeping(Relocations, loads)(manager, "order")
    result = solve(SteepestDescent(moves))
    assert result.cost == loads(result.state.order) < 153


def test_the_moves_of_one_member_that_never_change_the_cost_get_a_warning():
    manager = Loading(SimpleNamespace, lambda state: state.total)
    runners = [
        SteepestDescent(Swaps(manager, "other")),
        SteepestDescent(Totaling(manager, "order")),
    ]
    with pytest.warns(UserWarning, match="None of 400 moves of Swaps changes the cost"):
        TokenRing(manager, runners).solve(backend="python")


def test_a_union_of_three_compiles_although_its_lists_are_empty():
    manager = Fixed(Holder([[], []]), lambda state: len(state.items[0]))
    moves = NeighborhoodUnion([kind(manager, "items") for kind in NESTED])
    result = solve(SteepestDescent(moves), backend="compiled")
    assert (result.evaluations, result.runners[0].backend) == (0, "compiled")


class Copying:
    items = property(lambda self: [1, 2])


@pytest.mark.parametrize(
    ("kind", "state", "options", "message"),
    [
        (Swaps, Holder([1]), {"attribute": "item"}, "state.item cannot be read.*mean 'items'"),
        (Swaps, Holder([1]), {"attribute": None}, "the state is a Holder. Name its list"),
        (Swaps, Holder((1, 2)), {}, "state.items is a tuple"),
        (Swaps, Holder(np.eye(2)), {}, r"shape \(2, 2\)"),
        (Swaps, Copying(), {}, "a new copy each time"),
        (Swaps, Holder([1, 1, 2]), {"near": NEAR}, "holds 1 twice"),
        (Swaps, Holder(["a", "b"]), {"near": NEAR}, "near names none of its items"),
        (Swaps, Holder([1]), {"near": np.eye(2)}, "near is an array of float64"),
        (Swaps, Holder([1]), {"near": [1, 2]}, "near cannot be read"),
        (Swaps, Holder([1]), {"max_distance": 0}, "max_distance is 0"),
        (Swaps, Holder([1]), {"filter": lambda move: True}, r"function of \(state, move\)"),
        (Swaps, Holder([1]), {"attribute": ["items"]}, "Name a list of the state"),
        (Relocations, Holder([1, 2]), {}, "is a list of int. Keep a list of lists"),
        (Relocations, Holder([[]] * 2), {}, "holds one list twice"),
        (Relocations, Holder([[]]), {"near": NEAR, "ordered": False}, "near needs"),
        (Reassignments, Holder([1]), {}, "values is None"),
        (Reassignments, Holder([1]), {"values": 10**12}, "at most 1,000,000"),
        (Reassignments, Holder([[1]]), {"values": 2}, "holds lists"),
        (Reassignments, Holder([1]), {"values": [[0], [1]]}, "1 positions, but values has 2"),
        (Reassignments, Holder(np.zeros(2, np.int8)), {"values": 200}, "int8, which cannot hold"),
        (Reassignments, Holder(np.zeros(2, int)), {"values": [0, 0.5]}, "cannot hold"),
    ],
)
def test_what_does_not_suit_is_refused(kind, state, options, message):
    manager = Fixed(state, Function(lambda state: 0))
    for use in (lambda explorer: solve(HillClimbing(explorer), backend="auto"), check_moves):
        with pytest.raises(InputError, match=message):
            use(kind(manager, **{"attribute": "items"} | options))


def test_a_reassignment_names_its_value():
    explorer = explorer_of(Reassignments, ["x"], values=["x", "y"])
    assert listed(explorer) == [Reassignment(i=0, value="y")]
