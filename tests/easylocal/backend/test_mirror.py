"""Data on its way between Python and machine code, call after call."""

import random
import weakref
from collections import deque
from types import SimpleNamespace

import numpy as np
import pytest

from easylocal import compiled
from easylocal.backend import Backend
from easylocal.backend.mirror import heap, writer
from easylocal.objects import clone

LIMIT = 1
WEIGHTS = [1, 2]
FREE = np.zeros(2, int)


@pytest.fixture(autouse=True)
def backend():
    backend = Backend("compiled")
    with backend.active():
        yield backend


@compiled
def reads_globals():
    FREE[0] += 1
    return LIMIT, sum(WEIGHTS), int(FREE.sum())


def test_a_global_may_change_between_calls(monkeypatch, backend):
    monkeypatch.setitem(globals(), "FREE", np.zeros(2, int))
    monkeypatch.setitem(globals(), "WEIGHTS", [1, 2])
    assert reads_globals() == (1, 3, 1)
    FREE[1] = 10
    WEIGHTS.append(4)
    for limit in range(2, 6):
        monkeypatch.setitem(globals(), "LIMIT", limit)
        assert reads_globals() == (limit, 7, 10 + limit)
    assert len(backend.supply.executables[reads_globals.py_func]) == 2  # not one for each limit


@compiled
def summary(data):
    shapes = data.grid.shape, data.grids[0].shape
    return data.rows[1][50], data.rows[0][0], list(data.table.items()), data.jobs[0].due, *shapes


def instance():
    rows = [list(range(100)) for _ in range(3)]
    grids = {"grid": np.zeros((2, 3)), "grids": [np.zeros((2, 3))]}
    return SimpleNamespace(rows=rows, table={1: 2, 3: 4}, jobs=[SimpleNamespace(due=1)], **grids)


@pytest.mark.parametrize(
    "change",
    [
        "data.rows[1][50] = 7",
        "data.rows[1][50] = 50.0",
        "data.rows[1].insert(0, -1)",
        "data.rows.reverse(); data.rows[0][0] = 5",
        "data.table[1] = data.table.pop(1)",
        "data.table[3] = True",
        "data.jobs[0].due = 2",
        "data.grid.resize((3, 2), refcheck=False)",
        "data.grids[0].resize((3, 200), refcheck=False)",
        "data.jobs[0] = SimpleNamespace(due=None)",
    ],
)
def test_what_python_changes_between_calls_is_seen(change):
    data = instance()
    before = summary(data)
    exec(change)
    assert repr(summary(data)) == repr(summary.py_func(data)) != repr(before)


def test_what_no_code_changes_crosses_once(monkeypatch):
    written, fill = [], vars(writer.Writer)["_fill_container"]
    monkeypatch.setattr(writer.Writer, "_fill_container", lambda *a: written.append(fill(*a)))
    data = instance()
    summary(data)
    assert len(written) == 7
    summary(SimpleNamespace(**vars(data)))
    assert len(written) == 7


@compiled
def appends_and_reads(first, second):
    first.append(1)
    return len(second)


def test_two_arguments_may_turn_out_to_be_one_list():
    one, other = [0], [0]
    assert [appends_and_reads(one, other), appends_and_reads(one, one)] == [1, 3]
    assert appends_and_reads(other, one) == 3


@compiled
def has_cache(thing):
    return hasattr(thing, "cache")


def test_an_attribute_may_appear_between_calls():
    thing = SimpleNamespace()
    assert not has_cache(thing)
    thing.cache = 1
    assert has_cache(thing)


def test_a_method_may_be_overridden_between_calls():
    class Base:
        def size(self):
            return 1

    class Derived(Base):
        pass

    size_of = compiled(lambda thing: thing.size())
    assert size_of(Derived()) == 1
    Derived.size = lambda self: 2
    assert size_of(Derived()) == 2


@compiled
def toggles(items, numbers):
    for number in numbers:
        if number in items:
            items.remove(number)
        else:
            items.add(number)
    return items.pop() if len(items) > 20 else None


def test_a_set_keeps_its_order_through_crossings_and_copies():
    draw = random.Random(0)
    ours, pythons = {0}, {0}
    for _ in range(200):
        numbers = [8 * draw.randrange(40) for _ in range(draw.randrange(1, 6))]
        assert toggles(ours, numbers) == toggles.py_func(pythons, numbers)
        assert list(ours) == list(pythons)
        ours = clone(ours)


@compiled
def rearranges(state):
    state.rows.append(state.rows[0])
    state.whole = np.arange(6)
    state.part = state.whole[2:4]
    state.tail = state.given[1:]


def test_what_is_shared_in_machine_code_is_shared_afterwards():
    first, given = [1], np.arange(3)
    state = SimpleNamespace(rows=[first], given=given)
    rearranges(state)
    assert state.rows[0] is state.rows[1] is first
    state.whole[2], given[1] = 20, 10
    assert (state.part.tolist(), state.tail.tolist()) == ([20, 3], [10, 2])


@compiled
def churns(kept, rounds):
    """Allocates about a kilobyte a round, of which a little stays alive for a while."""
    recent, total = deque(maxlen=500), 0
    for number in range(rounds):
        row = [number + i for i in range(40)]
        recent.append({"row": row, "array": np.full(9, number).tolist()})
        kept[number % len(kept)] = row[::4]
        total += recent[0]["row"][-1] + recent[0]["array"][0] + kept[(number + 1) % len(kept)][0]
    return total


def test_memory_stays_flat_and_nothing_alive_is_freed(backend):
    ours, pythons = [[0] for _ in range(300)], [[0] for _ in range(300)]
    assert churns(ours, 100_000) == churns.py_func(pythons, 100_000)
    assert ours == pythons
    (caller,) = backend.kernel(churns.py_func).callers
    assert 1_000_000 < caller.heap_bytes < 5_000_000


@compiled
def hoards(counts, size):
    counts[0] += 1
    return sum(sum(row) for row in [[1] * 1000 for _ in range(size)])


def test_a_call_that_fills_the_heap_is_made_again_with_a_larger_one(monkeypatch):
    monkeypatch.setattr(heap, "_idle", [heap.Heap(2**16)])
    counts = np.zeros(1, int)
    assert (hoards(counts, 1000), counts[0]) == (1_000_000, 1)


@compiled
def bumps(cells):
    cells[0] += 1


def test_a_released_kernel_lets_large_arguments_go(backend):
    cells = np.zeros(2**21)
    bumps(cells)
    alive = weakref.ref(cells)
    del cells
    assert alive() is not None
    backend.kernel(bumps.py_func).release()
    assert alive() is None
