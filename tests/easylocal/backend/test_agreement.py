"""Idioms on which a compiler is apt to differ from Python, each with the right value."""

import copy
import functools
import itertools
import math
from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field, replace
from enum import Enum, IntEnum, StrEnum
from types import SimpleNamespace
from typing import ClassVar, NamedTuple

import numpy as np
import pytest

from easylocal import CompileError, FallbackWarning, compiled
from easylocal.backend import Backend


class Kind(IntEnum):
    DAY = 0
    NIGHT = 1


class Post(Enum):
    DESK = "desk"
    WARD = (2, 3)


class Shift(StrEnum):
    DAY = "day"


class ByEnd(NamedTuple):
    start: int
    end: int

    def __lt__(self, other):
        return self.end < other.end


@functools.total_ordering
class Task:
    def __init__(self, rank):
        self.rank = rank

    def __eq__(self, other):
        return self.rank % 10 == other.rank % 10

    def __lt__(self, other):
        return self.rank > other.rank


@dataclass
class Bin:
    items: list = field(default_factory=list)
    label: str | None = None

    @functools.cached_property
    def first_load(self):
        return sum(self.items)


CASES = []


def case(expected, *arguments):
    def register(function):
        CASES.append(pytest.param(function, arguments, expected, id=function.__name__))
        return function

    return register


@case([0.9, 0, 3], 0.9)
def a_list_takes_wider_numbers(hours):
    loads, seen = [0] * 2, [False]
    loads[0] += hours
    seen[0] += 3
    return loads + seen


@case((True, False, "WARD", (2, 3)), [Kind.NIGHT], [1], Post.WARD)
def enums_have_identity(kinds, numbers, post):
    return kinds[0] is Kind.NIGHT, numbers[0] is Kind.NIGHT, post.name, post.value


@case((-2, np.uint8(254), np.int8(-56), np.True_), np.arange(3, dtype=np.uint8), np.int8(100))
def narrow_numbers_are_numpys(days, hundred):
    return (
        int(days[0]) - int(days[2]),
        days[0] - days[2],
        hundred * 2,
        (days[1] > 0) + (days[2] > 0),
    )


@case((True, 6, 0, [1, 9]), [1, 0, 5])
def generators_are_lazy_and_used_up(a):
    stops_early = any(a[i + 1] == 0 for i in range(3))
    items, late = (x for x in a), (x for x in a if x)
    first, second = sum(items), sum(items)
    a[2] = 9
    return stops_early, first, second, list(late)


@case([2, 2, 2, 7], 3)
def closures_see_later_assignments(n):
    found = [get() for get in [lambda: i for i in range(n)]]  # noqa: B023
    total = 0

    def add(x):
        nonlocal total
        total += x

    add(3)
    add(4)
    return [*found, total]


@case([5, 7], [5, 3, 7, 6])
def a_generator_sees_what_its_loop_assigns(numbers):
    best, records = 0, []
    for best in (x for x in numbers if x > best):
        records.append(best)
    return records


@case((0.5, 8, -4, 1, 2.67, 2, np.float64(2.68)), 1, 2.675)
def powers_quotients_and_rounding(one, x):
    rounded = round(x, 2), round(one + 1.5), round(np.float64(x), 2)
    return 2**-one, 2 ** (one + 2), -7 // (one + 1), -7 % (one + 1), *rounded


@case((False, True, True, [13, 2]), ByEnd(1, 5), ByEnd(2, 3))
def a_class_orders_itself(a, b):
    tasks = [Task(2), Task(13)]
    return a < b, Task(3) in tasks, tasks[0] >= tasks[1], [task.rank for task in sorted(tasks)]


@case(np.uint64(814), np.array([2**63 + 6], dtype=np.uint64))
def a_zobrist_hash(keys):
    code = 0
    for key in keys:
        code ^= key
    return code % 1000


@case(([8, 16, 1, 24], ["b", "c", "a"]), 8)
def order_is_part_of_the_answer(step):
    numbers, table = set(), {"a": 1, "b": 2}
    for number in (0, 2 * step, 1, 3 * step):
        numbers.add(number)
    numbers.discard(0)
    numbers.add(step)
    table["c"] = table.pop("a")
    table["a"] = 0
    return list(numbers), list(table)


@case(({0: [2, 4], 1: [1]}, [("E", 2)], [3, 4], [(True, 2), (False, 1)]), [2, 1, 4], "ELE")
def the_module_collections(numbers, row):
    by_parity = defaultdict(list)
    for number in numbers:
        by_parity[number % 2].append(number)
    runs = [(key, len(list(run))) for key, run in itertools.groupby([2, 4, 1], lambda x: x > 1)]
    return dict(by_parity), Counter(row).most_common(1), list(deque(range(5), maxlen=2)), runs


@case(([1, 2], [1, 2, 3], None, "new", 3, 6), Bin([1, 2]))
def objects_are_made_and_copied(old):
    new = replace(copy.deepcopy(old), label="new")
    new.items.append(3)
    return old.items, new.items, old.label, new.label, old.first_load, new.first_load


@case(([[1], [1]], True), [[0]] * 2)
def a_copy_shares_what_the_original_shares(rows):
    twin = copy.deepcopy(rows)
    twin[0][0] = 1
    return twin, rows == [[0], [0]]


def subsets(items):
    if not items:
        yield []
        return
    for rest in subsets(items[1:]):
        yield rest
        yield [items[0], *rest]


@case([[], [1], [2], [1, 2]], [1, 2])
def a_generator_recurses(items):
    return list(subsets(items))


@case(["missing", "finally", 4], {"a": 4})
def exceptions_are_caught(table):
    log = []
    try:
        log.append(table["b"])
    except IndexError:
        log.append("wrong handler")
    except LookupError:
        log.append("missing")
    finally:
        log.append("finally")
    return [*log, table["a"]]


@case([3, "E", None], [ByEnd(1, 2), ["E", 1], 7])
def patterns_are_matched(things):
    found = []
    for thing in things:
        match thing:
            case ByEnd(start, end=end):
                found.append(start + end)
            case [name, _]:
                found.append(name)
            case _:
                found.append(None)
    return found


@case(([1, 3], {2}, 5), SimpleNamespace(wanted={1, 2, 3}), {2: 5})
def keys_are_a_set(data, table):
    return sorted(data.wanted - table.keys()), table.keys() & data.wanted, table[2]


@case(([0, 1, 1, 3, 1, 5, 3, 7], [0, 0, 1, 2]), np.arange(8), np.arange(4))
def overlapping_vectors_are_assigned_as_numpy_does(a, b):
    a[::2] = a[:4]
    b[1:] = b[:-1]
    return a.tolist(), b.tolist()


@case(("DAY", 3, True, "DAY", ["d", "a", "y"]), [Shift.DAY])
def a_member_is_a_string_too(shifts):
    (shift,) = shifts
    return shift.name, len(shift), "ay" in shift, shift.upper(), list(shift)


@case(([1, 0], [5, 2], [[2, 1]], [0, 2]), np.array([[1, 4], [2, 0]]), np.array([False, True]))
def tables_are_reduced_along_an_axis(table, mask):
    reduced = table.min(axis=0).tolist(), np.sum(table, axis=1).tolist()
    return *reduced, np.clip(table[mask], 1, 3).tolist(), np.sort(table[1]).tolist()


EMPTY = object()


@case((2, {1, 2}, [(0, 2), (1, 2)], {"a": 1}), [[0, 1], [2]], Counter("aab"))
def markers_and_starred_sequences(rows, counts):
    counts -= Counter("ab")
    markers = sum(cell is EMPTY for cell in CELLS)
    return (
        markers,
        set().union(*(row[-1:] for row in rows)),
        [*itertools.product(*rows)],
        dict(counts),
    )


CELLS = [EMPTY, 1, EMPTY]


class Defaults:
    shared: ClassVar = [1]


@case((9, True, False, True))
def a_deep_copy_keeps_what_is_shared_and_parts_the_rest():
    array = np.zeros(2, int)
    first = SimpleNamespace(array=array, rows=[array], log=[], defaults=Defaults())
    second = copy.deepcopy(first)
    second.rows[0][0] = 9
    is_shared = second.defaults.shared is Defaults.shared
    return int(second.array[0]), bool(array[0] == 0), second.log is first.log, is_shared


@case([-0.0, 1.0], np.array([-0.0, 2.0]))
def a_clipped_zero_keeps_its_sign(a):
    return np.clip(a, 0, 1).tolist()


@case(([(0, 0), (0, 1)], [((0, 1), np.int64(7))]), np.array([[0, 7]]))
def the_cells_of_a_table_are_listed(table):
    return list(np.ndindex(*table.shape)), [pair for pair in np.ndenumerate(table) if pair[1]]


@case(([2], [], []), [1])
def an_iterator_stays_used_up(numbers):
    doubled = map(lambda x: 2 * x, numbers)  # noqa: C417
    return list(doubled), list(doubled), list(doubled)


def unassigned(n):
    for i in range(n):
        if i > 5:
            best = i
    return best


def changes_while_looping(table):
    for key in table:
        table[key + 1] = 0


def complains(load):
    raise ValueError(f"a load of {load:.1f} in {Kind.DAY!r}")


ERRORS = [
    (unassigned, 3, UnboundLocalError),
    (lambda a: list(zip(a, a[:1], strict=True)), [1, 2], ValueError),
    (lambda a: a.flat[5], np.array([1, 2]), IndexError),
    (lambda x: math.log(x), 0.0, ValueError),
    (lambda x: math.sqrt(x), -1.0, ValueError),
    (lambda x: math.exp(x), 1000.0, OverflowError),
    (lambda x: int(x), math.nan, ValueError),
    (lambda x: 1 << x, -1, ValueError),
    (lambda items: next(iter(items)), [], StopIteration),
    (lambda table: table[0], {1: 1}, KeyError),
    (changes_while_looping, {1: 1}, RuntimeError),
    (complains, 0.25, ValueError),
]


def on(backend, function, *arguments):
    with Backend(backend).active(), np.errstate(all="ignore"):
        return compiled(function)(*arguments)


@pytest.mark.parametrize(("function", "arguments", "expected"), CASES)
def test_machine_code_gives_what_python_gives(function, arguments, expected):
    for backend in ("python", "compiled"):
        assert repr(on(backend, function, *copy.deepcopy(arguments))) == repr(expected)


@pytest.mark.parametrize(("function", "argument", "kind"), ERRORS)
def test_machine_code_raises_what_python_raises(function, argument, kind):
    for backend in ("python", "compiled"):
        with pytest.raises(kind) as error:
            on(backend, function, copy.deepcopy(argument))
        assert type(error.value) is kind


def last_bits(a, b, flags):
    scalars = np.exp(a[0]), np.log(len(a)), np.hypot(a[0], 2), math.hypot(a[0], b[0])
    products = a @ b, np.dot(a, flags), np.linalg.norm(a - b)
    table = np.outer(a, b[:9])
    picked = table[:, np.array([0, 0, 0])].sum(), table[np.ix_(np.arange(len(a)), [0])].sum()
    return (
        *scalars,
        *products,
        *picked,
        a.sum(),
        b[::-1].mean(),
        sum(a.tolist()),
        np.tanh(b).tolist(),
    )


def test_floats_agree_to_the_last_bit():
    rng = np.random.default_rng(0)
    with Backend("compiled").active():
        for size in [*range(1, 140), 300, 1000, 9000]:
            arguments = rng.normal(size=size), rng.normal(size=size), rng.random(size) < 0.5
            assert compiled(last_bits)(*arguments) == last_bits(*arguments)


def test_a_formatted_message_is_pythons():
    with pytest.raises(ValueError, match=r"^a load of 0.2 in <Kind.DAY: 0>$"):
        on("compiled", complains, 0.25)


def marks_a_day(days, counts, rng, day):
    days.append(day)
    counts[0] += rng.integers(1, 1000)
    return (1 << day) % 1000


def test_an_overflow_is_raised_with_nothing_changed_or_else_left_to_python():
    days, counts, rng = [], np.zeros(1, int), np.random.default_rng(0)
    with pytest.raises(OverflowError, match=r"marks_a_day .*line"):
        on("compiled", marks_a_day, days, counts, rng, 69)
    assert (days, counts[0]) == ([], 0)
    with pytest.warns(FallbackWarning, match="overflow"):
        assert on("auto", marks_a_day, days, counts, rng, 69) == 2**69 % 1000
    assert (days, counts[0]) == ([69], np.random.default_rng(0).integers(1, 1000))


def firsts(rows):
    return [*(next(iter(row)) for row in rows)]


def test_stop_iteration_within_a_generator_is_left_to_python():
    assert on("compiled", firsts, [[1], [2]]) == [1, 2]
    with pytest.warns(FallbackWarning), pytest.raises(RuntimeError):
        on("auto", firsts, [[1], []])


def draws_names(names, rng):
    first, second = rng.choice(names, 2, replace=False)
    return [first, second, *rng.permutation(names), rng.choice(names)]


def test_strings_are_drawn_as_numpy_draws_them():
    ours, numpys = (np.random.default_rng(0) for _ in range(2))
    assert on("compiled", draws_names, list("abcde"), ours) == draws_names(list("abcde"), numpys)


def nests(n):
    return (nests(n - 1), nests(n - 1)) if n else None


def goes_on_after_an_error(numbers):
    quotients = map(lambda x: 6 // x, numbers)  # noqa: C417
    try:
        return next(quotients)
    except ZeroDivisionError:
        return next(quotients, -1)


def test_a_dict_whose_keys_change_under_a_loop_is_left_to_python():
    def moves_a_key(table):
        keys = iter(table)
        first = next(keys)
        table[first] = table.pop(first)
        return list(keys)

    with pytest.raises(CompileError, match="keys change"):
        on("compiled", moves_a_key, {1: 1, 2: 2, 3: 3, 4: 4})


@pytest.mark.parametrize(("function", "argument"), [(nests, 2), (goes_on_after_an_error, [0, 2])])
def test_what_machine_code_cannot_follow_is_left_to_python(function, argument):
    with pytest.warns(FallbackWarning):
        assert on("auto", function, argument) == function(argument)


def test_a_fault_of_the_compiler_leaves_the_call_to_python(monkeypatch, tmp_path):
    monkeypatch.setenv("EASYLOCAL_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("easylocal.backend.native.llvm.assemble", lambda text: {}[0])
    with pytest.warns(FallbackWarning, match="the compiler failed with KeyError"):
        assert on("auto", lambda x: x + 1, 1) == 2


def depth(n):
    return n and 1 + depth(n - 1)


def test_recursion_too_deep_for_python_is_left_to_it():
    assert on("compiled", depth, 500) == 500
    with pytest.raises(CompileError, match="too deep"):
        on("compiled", depth, 10**7)
    with pytest.warns(FallbackWarning), pytest.raises(RecursionError):
        on("auto", depth, 10**7)
