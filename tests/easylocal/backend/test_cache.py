"""The cache of machine code, as separate processes see it."""

import json
import os
import subprocess
import sys

import pytest

from easylocal import CompileError, compiled
from easylocal.backend import Backend
from easylocal.backend.program import Program

SETTINGS = """
BONUS = {bonus}

def bonus():
    return BONUS
"""
PROGRAM = """
import json, sys
from typing import NamedTuple
import numpy as np
import settings
from easylocal import *

class State:
    def __init__(self, bits): self.bits = bits

class Flip(NamedTuple):
    i: int

class Ones(CostComponent):
    def cost(self, state):
        total = settings.bonus()
        for i in range(len(state.bits)):
            total += state.bits[i] * (i + 1)
        return total

class Bits(StateManager):
    def random_state(self, rng): return State(rng.integers(2, size=int(sys.argv[1])))

class Flips(NeighborhoodExplorer):
    def moves(self, state):
        for i in range(len(state.bits)):
            yield Flip(i)
    def apply(self, state, move): state.bits[move.i] ^= 1

manager = Bits([Ones(weight=float(sys.argv[2]))])
runner = HillClimbing(Flips(manager), max_idle=int(sys.argv[1]))
result = TokenRing(manager, [runner]).solve(seed=5, max_evaluations=20, backend="compiled")
print(json.dumps([result.cost, result.compile_seconds > 0]))
"""


def test_code_is_compiled_once_and_again_only_if_it_changed_or_was_damaged(tmp_path):
    def start(size=30, weight=1, cache=tmp_path / "cache"):
        environment = {**os.environ, "EASYLOCAL_CACHE_DIR": str(cache)}
        command = [sys.executable, "-B", "program.py", str(size), str(weight)]
        return subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE)

    def finish(process):
        return json.loads(process.communicate()[0])

    (tmp_path / "program.py").write_text(PROGRAM)
    (tmp_path / "settings.py").write_text(SETTINGS.format(bonus=0))
    at_once = [finish(process) for process in [start(), start()]]
    cost = at_once[0][0]
    assert [cost, True] in at_once
    assert at_once[1][0] == cost
    assert finish(start()) == [cost, False]
    assert finish(start(size=50, weight=0.5))[1] is False

    (file,) = (tmp_path / "cache").iterdir()
    file.write_bytes(file.read_bytes()[:1000])
    damaged, unwritable = start(), start(cache=tmp_path / "program.py" / "cache")
    assert finish(damaged) == finish(unwritable) == [cost, True]

    (tmp_path / "settings.py").write_text(SETTINGS.format(bonus=1000))
    assert finish(start()) == [cost + 1000, True]


SOURCE = """
import numpy as np
from typing import NamedTuple
TABLE = np.array([1, 2])
class Pair(NamedTuple):
    a: int = 3
class Limits:
    most = 4
class Settings:
    def __init__(self): self.least = 5
SETTINGS = Settings()
def helper(x=6): return x + 7
def enclosing(hidden): return lambda: hidden
inner = enclosing(8)
class Base:
    @property
    def size(self): return 9
class Thing(Base): pass
def function(thing):
    return TABLE[1] + Pair().a + Limits.most + SETTINGS.least + helper() + inner() + thing.size
"""


def outcome(source):
    scope = {"__name__": "notebook"}
    exec(source, scope)
    with Backend("compiled").active():
        found = compiled(scope["function"])(scope["Thing"]())
    assert found == scope["function"](scope["Thing"]())
    return found, Program(scope["function"], (scope["Thing"](),)).key


@pytest.mark.parametrize("constant", "23456789")
def test_an_edit_to_any_constant_within_reach_takes_effect(constant):
    (before, key), (after, edited_key) = outcome(SOURCE), outcome(SOURCE.replace(constant, "0"))
    assert after == before - int(constant)
    assert outcome(SOURCE)[1] == key
    assert (edited_key == key) == (constant in "25")  # an array and an object are data


INDIRECT = """
import functools, numba, operator
class Thing: pass
class Rules:
    @classmethod
    def penalty(cls, x): return x * FACTOR
    def bound(self, x): return x * FACTOR
def scaled(x): return x * FACTOR
by_class, by_object, in_a_dict = Rules.penalty, Rules().bound, {"scaled": scaled}
jitted, vectorized = numba.njit(scaled), numba.vectorize(scaled)
partly = functools.partial(lambda factor, x: factor * x, FACTOR)
cached, getter = functools.cache(scaled), operator.itemgetter(FACTOR)
def picked(x): return getter((0, x, 2 * x, 3 * x))
def function(thing): return CALLEE(10)
"""


@pytest.mark.parametrize(
    "callee", ["by_class", "by_object", "in_a_dict['scaled']", "jitted", "partly", "picked"]
)
def test_the_key_follows_a_function_however_it_is_reached(callee):
    source = INDIRECT.replace("CALLEE", callee)
    assert [outcome(source.replace("FACTOR", factor))[0] for factor in "23"] == [20, 30]


@pytest.mark.parametrize("callee", ["vectorized", "cached"])
def test_what_the_key_cannot_see_into_is_not_compiled(callee):
    with pytest.raises(CompileError):
        outcome(INDIRECT.replace("CALLEE", callee).replace("FACTOR", "2"))


def test_code_without_a_source_file_compiles():
    assert outcome(SOURCE)[0] == 44


@pytest.mark.skipif(sys.version_info < (3, 12), reason="a slice cannot be a constant yet")
def test_a_slice_among_the_constants_is_part_of_the_key():
    def keyed(part):  # Python 3.14 puts slices there by itself
        def function(items):
            return items[1]

        constants = (*function.__code__.co_consts, part)
        function.__code__ = function.__code__.replace(co_consts=constants)
        return Program(function, ([0],)).key

    keys = [keyed(slice(1, stop)) for stop in (2, 2, 3)]
    assert keys[0] == keys[1] != keys[2]
