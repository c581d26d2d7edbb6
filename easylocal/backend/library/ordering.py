"""min, max, sorting, heapq and bisect. Ties go as they do in Python."""

import bisect
import heapq
import operator
from typing import Any

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import (
    intrinsic,
    method,
    on_unions,
    per_call_site,
    replaces,
)
from easylocal.backend.compiler.values import UNSET, Declined, Value, record
from easylocal.backend.layout import SETS
from easylocal.backend.library.iteration import NOTHING
from easylocal.backend.library.lists import copy_entries
from easylocal.backend.library.memory import item_at, set_item_at
from easylocal.backend.library.operators import as_index, same
from easylocal.backend.primitives import wrapping
from easylocal.backend.types import Number, join, reachable

__all__: list[str] = []

_RUN = 8  # so many items are sorted by insertion before merging begins


def _register_extreme(function: Any, beats: Any) -> None:
    @replaces(function)
    @on_unions
    def extreme(
        e: Emitter, first: Value, *others: Value, key: Any = None, **default: Value
    ) -> Value:
        if others and key is None and not default:
            for other in others:
                first = e.call(_better, first, other, beats)
            return first
        items = record(tuple, first, *others) if others else first
        return e.call(_best, items, key, beats, **default)


_register_extreme(min, operator.lt)
_register_extreme(max, operator.gt)


@intrinsic
def _better(e: Emitter, best: Value, item: Value, beats: Value) -> Value:
    wins = e.call(bool, e.call(beats, item, best))
    if isinstance(best.type, Number) and best.type.key == item.type.key and wins.constant is UNSET:
        word = e.select(wins.word, best.type.words[0], item.word, best.word)
        return Value(join(best.type, item.type), [word])
    return e.choose(wins, lambda: item, lambda: best)


def _best(items: Any, key: Any, beats: Any, default: Any = NOTHING) -> Any:
    best = NOTHING
    for item in items:
        rank = item if key is None else key(item)
        if best is NOTHING or beats(rank, best[0]):
            best = rank, item
    if best is not NOTHING:
        return best[1]
    if default is NOTHING:
        raise ValueError("min() or max() of an empty iterable")
    return default


@replaces(sorted)
@per_call_site
def _sorted(iterable: Any, *, key: Any = None, reverse: Any = False) -> Any:
    items = list(iterable)
    _sort(items, key=key, reverse=reverse)
    return items


@method(list, "sort")
def _sort(items: Any, *, key: Any = None, reverse: Any = False) -> None:
    ranked = items if key is None else [(key(item), item) for item in items]
    if reverse:  # twice, so that equal items keep their order
        ranked.reverse()
    _merge_sort(ranked, key if key is None else True)
    if reverse:
        ranked.reverse()
    if key is not None:
        for position, pair in enumerate(ranked):
            items[position] = pair[1]


def _rank(entry: Any, is_keyed: Any) -> Any:
    return entry if is_keyed is None else entry[0]


@intrinsic
def _check_order(e: Emitter, rank: Value) -> None:
    """Stable sorts agree only if the order is total, which that of sets and of NaN is not."""
    if rank.type.cls in SETS or any(part.cls in SETS for part in rank.type.parts):
        raise Declined("it sorts sets, which have no total order. Sort by a key such as sorted")
    if any(part.words == ("double",) for part in reachable(rank.type)):
        e.call(same, rank, rank)


@wrapping
def _merge_sort(items: Any, is_keyed: Any) -> None:
    length = len(items)
    for position in range(length):
        entry = item_at(items, position)
        rank = _rank(entry, is_keyed)
        _check_order(rank)
        while position % _RUN and rank < _rank(item_at(items, position - 1), is_keyed):
            set_item_at(items, position, item_at(items, position - 1))
            position -= 1
        set_item_at(items, position, entry)
    width = _RUN
    spare = items[: length if length > width else 0]
    while width < length:
        for start in range(0, length - width, 2 * width):
            copy_entries(spare, 0, items, start, width)
            left, right, end = 0, start + width, min(start + 2 * width, length)
            while left < width:
                entry, to = item_at(spare, left), right - width + left
                if right < end and _rank(item_at(items, right), is_keyed) < _rank(entry, is_keyed):
                    set_item_at(items, to, item_at(items, right))
                    right += 1
                else:
                    set_item_at(items, to, entry)
                    left += 1
        width *= 2


# The list of a heap can be read, so its items must move just as they do in Python.


@wrapping
def _rise(heap: Any, top: int, position: int, item: Any) -> None:
    while position > top and item < heap[(position - 1) >> 1]:
        heap[position] = heap[(position - 1) >> 1]
        position = (position - 1) >> 1
    heap[position] = item


@wrapping
def _sink(heap: Any, top: int, item: Any) -> None:
    """Move the lesser children up, all the way to a leaf, and let `item` rise from there."""
    position = top
    while (child := 2 * position + 1) < len(heap):
        if child + 1 < len(heap) and not heap[child] < heap[child + 1]:
            child += 1
        heap[position], position = heap[child], child
    _rise(heap, top, position, item)


@replaces(heapq.heappush)
def _push(heap: Any, item: Any) -> None:
    heap.append(item)
    _rise(heap, 0, len(heap) - 1, item)


@replaces(heapq.heappop)
def _pop(heap: Any) -> Any:
    last = heap.pop()
    return _replace(heap, last) if heap else last


@replaces(heapq.heapreplace)
def _replace(heap: Any, item: Any) -> Any:
    least = heap[0]
    _sink(heap, 0, item)
    return least


@replaces(heapq.heappushpop)
def _push_and_pop(heap: Any, item: Any) -> Any:
    return _replace(heap, item) if heap and heap[0] < item else item


@replaces(heapq.heapify)
def _heapify(heap: Any) -> None:
    for top in range(len(heap) // 2 - 1, -1, -1):
        _sink(heap, top, heap[top])


@replaces(heapq.nsmallest)
@per_call_site
def _smallest(n: Any, iterable: Any, key: Any = None) -> Any:
    return sorted(iterable, key=key)[:n] if n > 0 else []


@replaces(heapq.nlargest)
@per_call_site
def _largest(n: Any, iterable: Any, key: Any = None) -> Any:
    return sorted(iterable, key=key, reverse=True)[:n] if n > 0 else []


def _register_bisection(find: Any, insert: Any, *, is_left: bool) -> None:
    @replaces(find)
    def bisection(a: Any, x: Any, lo: Any = 0, hi: Any = None, *, key: Any = None) -> int:
        low: int = as_index(lo)
        high: int = len(a) if hi is None or hi == -1 else as_index(hi)
        if low < 0:
            raise ValueError("lo must be non-negative")
        while low < high:
            middle = (low + high) // 2
            rank = a[middle] if key is None else key(a[middle])
            if (rank < x) if is_left else not x < rank:
                low = middle + 1
            else:
                high = middle
        return low

    @replaces(insert)
    def insertion(a: Any, x: Any, lo: Any = 0, hi: Any = None, *, key: Any = None) -> None:
        a.insert(bisection(a, x if key is None else key(x), lo, hi, key=key), x)


_register_bisection(bisect.bisect_left, bisect.insort_left, is_left=True)
_register_bisection(bisect.bisect_right, bisect.insort_right, is_left=False)
