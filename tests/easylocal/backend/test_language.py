"""Each case runs on both back ends, and must return and leave behind the same."""

import dataclasses
import enum
import functools
import itertools
import math
import random
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pytest

from easylocal import CompileError, compiled
from easylocal.backend import Backend
from easylocal.objects.inspection import attributes

SCALE = 3
STEPS = [(0, 1), (1, 0)]
TABLE = np.arange(6).reshape(2, 3)


class Colour(enum.Enum):
    RED = 1
    BLUE = 2


class Step(NamedTuple):
    i: int
    j: int = 4

    @property
    def width(self):
        return self.j - self.i

    def flipped(self):
        return Step(j=self.i, i=self.j)


@dataclasses.dataclass(frozen=True, slots=True)
class Job:
    length: int
    weight: float = 1.5

    def load(self):
        return self.length * self.weight


SETTINGS = Job(7)


def helper(x, factor=2, *, offset=0):
    return x * factor * SCALE + offset


class Base:
    LIMIT = 10

    def value(self, x):
        return x + self.LIMIT

    @staticmethod
    def twice(x):
        return 2 * x

    @classmethod
    def limit(cls, extra=0):
        return cls.LIMIT + extra


class Thing(Base):
    LIMIT = 20

    def __init__(self):
        self.items = np.arange(5)
        self.column = np.arange(12).reshape(4, 3)[:, 1]
        self.count = 0
        self.mean = 0.0
        self.last = Step(0, 0)
        self.rows = [[1, 2], [], [3]]
        self.jobs = (Job(2, 1), Job(3, 0.5))
        self.colour = Colour.BLUE
        self.mode = "größe"
        self.nothing = None
        self.rule = helper
        self.share = Decimal(1)

    def value(self, x):
        return super().value(x) * 2

    @property
    def size(self):
        return self.count

    @size.setter
    def size(self, size):
        self.count = size + 1

    @cached_property
    def total(self):
        return sum(map(sum, self.rows))

    def __len__(self):
        return len(self.items)

    def __getitem__(self, i):
        return self.items[i] + 1

    def evens(self):
        yield from (i for i in self.items if i % 2 == 0)
        yield -1

    def pairs(self):
        return (Step(i, j) for i in self.evens() for j in range(i))


def functions_and_constants(thing):
    return helper(1), helper(2, offset=1, factor=5), TABLE[1, -1], STEPS[1][0], SETTINGS.length


def classes(thing):
    thing.size = 4
    return thing.value(1), thing.twice(2), thing.limit(), Base.limit(1), Base.value(thing, 1)


def fields(thing):
    thing.count += 2
    thing.mean = 1
    thing.last = Step(thing.items[2]).flipped()
    thing.rows[2][-1] = 9
    thing.column[-1] = 0
    has_limit = thing.nothing is not None and thing.nothing > 0
    kinds = thing.colour == Colour.BLUE, thing.mode == "größe", has_limit
    return kinds, thing.last.width, thing.rule(1), len(thing), thing[1], thing.total


def lists_and_dataclasses(thing):
    loads = [job.load() for job in thing.jobs]
    return sum(loads), Job(4).load(), 2 in thing.rows[0], max(len(row) for row in thing.rows)


def generators(thing):
    total = 0
    for step in thing.pairs():
        if step.j == 3:
            break
        total += step.width
    for number, even in enumerate(thing.evens()):
        total += number * even
    for i, j in itertools.combinations(range(4), 2):
        total += i * j
    for a, b in zip(thing.items, thing.items[::-1], strict=True):
        total += a * b
    return total, any(i > 3 for i in thing.items), all(i > 3 for i in thing.items)


def new_arrays(thing):
    old = thing.items
    thing.items = np.concatenate((thing.items, thing.items[:2]))
    thing.items = thing.items + old[1]
    return math.floor(thing.items.mean()), thing.items[1:3]


def overlapping_arrays(thing):
    grid, items = np.arange(12).reshape(2, 6), thing.items
    grid[1, 1:5] = grid[1, 1:5][::-1]
    grid[:, ::-1] = grid
    items[1:] += items[:-1]
    items[[0, 3]] = items[[3, 0]]
    return grid


def idioms(thing):
    items, step = thing.items, Step(1)._replace(j=7)
    nearest = min(range(len(items)), key=lambda i: abs(items[i] - step.i))
    squares = sum(i * j for i, j in itertools.product(range(3), repeat=2))
    extremes = max((i for i in items if i > 9), default=-1), max(items, key=helper), nearest
    return extremes, squares, helper(*step), _third(0, *step), items @ items, thing.rows[0].index(2)


def _third(a, b, c):
    return c


def on(backend, function, *arguments):
    with Backend(backend).active():
        return compiled(function)(*arguments)


@pytest.mark.parametrize(
    "function",
    [
        functions_and_constants,
        classes,
        fields,
        lists_and_dataclasses,
        generators,
        new_arrays,
        overlapping_arrays,
        idioms,
    ],
)
def test_both_back_ends_agree(function):
    expected, found = Thing(), Thing()
    assert found.total == expected.total == 6
    np.testing.assert_equal(on("compiled", function, found), on("python", function, expected))
    np.testing.assert_equal(attributes(found), attributes(expected))


def draws(rng):
    weights = np.array([0.2, 0.5, 0.3])
    found = []
    for count in (1, 2, 7, 3 * 2**30, 2**32, 2**40):
        found.append(rng.integers(count))
        found.append(rng.integers(-5, count, endpoint=True))
    for drawn in (
        rng.integers(9, size=3),
        rng.choice(9, 4, replace=False),
        rng.choice(20_000, 500, replace=False),
        rng.choice(np.arange(3, 9), size=2),
    ):
        found.append(drawn[0] * 100_000 + drawn[-1])
    found.append(rng.choice(3, p=weights))
    return np.array(found), rng.choice(weights), rng.random(), rng.uniform(1, 2)


@pytest.mark.parametrize("bits", [np.random.SFC64, np.random.PCG64])
def test_compiled_code_draws_what_numpy_draws(bits):
    for seed in range(20):
        ours, numpys = np.random.Generator(bits(seed)), np.random.Generator(bits(seed))
        np.testing.assert_equal(on("compiled", draws, ours), draws(numpys))
        np.testing.assert_equal(ours.bit_generator.state, numpys.bit_generator.state)


def complains(thing):
    print("there are", len(thing.items))
    raise ValueError(f"{len(thing.items)} is too few")


def test_print_and_a_formatted_message_work(capsys):
    with pytest.raises(ValueError, match="5 is too few"):
        on("compiled", complains, Thing())
    assert capsys.readouterr().out == "there are 5\n"


def ignores_the_seed(thing):
    return random.random()


def ignores_the_seed_in_numpy(thing):
    return np.random.randint(3)


def assigns_a_global(thing):
    global SCALE; SCALE = thing.count  # fmt: skip  # noqa: E702


def opens_a_file(thing):
    return open(thing.mode)  # noqa: PTH123


@functools.cache
def remembered(x):
    return x


def calls_a_cache(thing):
    return remembered(thing.count)


def looks_into_a_decimal(thing):
    return thing.share + 1


def compares_identities(thing):
    return thing.count is len(thing)


def misspells(thing):
    return thing.itmes


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (assigns_a_global, "Keep that in an attribute"),
        (opens_a_file, "Write it in plain Python"),
        (calls_a_cache, "remember results in a dict"),
        (looks_into_a_decimal, "cannot use a Decimal"),
        (compares_identities, "Use =="),
        (ignores_the_seed, "Draw from the rng"),
        (ignores_the_seed_in_numpy, "Draw from the rng"),
        (misspells, "no attribute 'itmes'"),
    ],
)
def test_what_cannot_compile_is_named_with_its_line_and_cause(function, cause):
    with pytest.raises(CompileError) as error:
        on("compiled", function, Thing())
    line = function.__code__.co_firstlineno + 1
    assert f"{function.__name__} ({__file__}, line {line})" in str(error.value)
    assert cause in str(error.value)


def indexes(thing, where, index):
    if where == 0:
        return thing.items[index]
    if where == 1:
        thing.items[index] = 1
    if where == 2:
        return thing.rows[0][index]
    if where == 3:
        return TABLE[index][0]
    return thing.items[np.array([index])][0]


@pytest.mark.parametrize("where", range(5))
@pytest.mark.parametrize("index", [5, -6])
def test_every_index_is_checked(where, index):
    with pytest.raises(IndexError) as error:
        on("compiled", indexes, Thing(), where, index)
    if where < 4:
        line = indexes.__code__.co_firstlineno + 2 * where + 2
        assert f"index {index} is out of bounds" in str(error.value)
        assert f"indexes ({__file__}, line {line})" in str(error.value)
