"""The classes, helpers and arguments that generated functions use."""

import math
import random
from collections import Counter, defaultdict, deque
from dataclasses import dataclass
from enum import Enum, IntEnum, StrEnum
from typing import NamedTuple

import numpy as np

EDGES = [2**31 - 1, -(2**31), 2**32, 2**53 + 1, -(2**53), 2**61 - 1, 2**63 - 1, -(2**63)]
FLOATS = [0.0, -0.0, 0.5, 1.5, 2.5, -2.5, 0.1, 2.675, -7.25, 3.0, 1e16, 2.0**53, 1e308, math.inf]
COLLIDING = [0, 8, 16, 32, 64, 1, 9, 17, 33, -1, -2, 2, 3, 7, 15]

Level = IntEnum("Level", {"LOW": 0, "MID": 1, "HIGH": 8}, module=__name__)
Colour = Enum("Colour", ["RED", "GREEN", "BLUE"], module=__name__)
Shift = StrEnum("Shift", {"DAY": "a", "NIGHT": "ab"}, module=__name__)


class Pair(NamedTuple):
    left: int
    right: int = 1


@dataclass(frozen=True, order=True)
class Point:
    row: int
    column: int


@dataclass
class Box:
    value: int
    items: list[int]
    limit: int | None = None

    @property
    def size(self):
        return len(self.items) + self.value

    def bump(self, by=1):
        self.value += by
        return self.value


class Job:
    def __init__(self, due, name):
        self.due, self.name = due, name

    def __eq__(self, other):
        return self.due == other.due

    def __lt__(self, other):
        return self.due < other.due

    def cost(self):
        return self.due - self.name


class Rush(Job):
    def __init__(self, due, name):
        super().__init__(due - 1, name)

    def cost(self):
        return 2 * super().cost()


def countdown(count):
    if count > 0:
        yield count
        yield from countdown_by_two(count - 1)


def countdown_by_two(count):
    while count > 0:
        yield count
        count -= 2


def fibonacci(count):
    return count if count < 2 else fibonacci(count - 1) + fibonacci(count - 2)


def arguments(seed):
    """Build new arguments, the same for the same seed.

    Those of seed 0 have the widest types, so that code compiled for them fits all the others.
    """
    r = random.Random(seed)

    def whole():
        return r.choice(EDGES) if seed % 3 == 2 and r.random() < 0.3 else r.randint(-4, 9)

    def several(draw=whole):
        return [draw() for _ in range(r.choice([4, 5, 6, 9] if seed % 4 < 3 else [0, 1, 2, 20]))]

    def keys():
        return several(lambda: r.choice(COLLIDING))

    def array(dtype, *shape):
        return np.array([whole() for _ in range(math.prod(shape))]).astype(dtype).reshape(shape)

    xs, thinned = several(), {*keys(), *keys()}
    thinned.difference_update(keys()[:2])
    return {
        "i": whole(),
        "j": whole(),
        "n": r.randint(0, 3),
        "flag": r.random() < 0.5,
        "x": r.choice(FLOATS),
        "y": r.uniform(-9, 9),
        "word": r.choice(["a", "ab", "bca", "é"]),
        "i8": np.int8(r.choice([-128, 127, -3, 5])),
        "u8": np.uint8(r.choice([0, 3, 200])),
        "u64": np.uint64(r.choice([1, 6, 2**63, 2**64 - 1])),
        "f32": np.float32(r.random()),
        "xs": xs,
        "ys": xs if seed % 5 == 0 else several(),
        "rows": [several(), several(), xs],
        "fs": several(lambda: r.choice(FLOATS)),
        "pair": Pair(whole(), whole()),
        "s": set(keys()),
        "t": thinned,
        "d": {key: whole() for key in keys()},
        "tally": Counter(keys()),
        "groups": defaultdict(list, {1: several()}),
        "q": deque(several()),
        "box": (box := Box(whole(), several(), None if seed % 2 else 3)),
        "boxes": [box, Box(0, [0], None), Box(0, [0], 0)],  # so that a limit is known as optional
        "a": array(np.int64, 6),
        "a8": array(np.int8, 6),
        "au": array(np.uint16, 6),
        "af": array(float, 6) / 3,
        "m": array(np.int32, 4, 4),
        "rng": np.random.default_rng(seed),
    }
