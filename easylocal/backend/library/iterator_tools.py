"""itertools, and functools.reduce."""

import functools
import itertools
import operator
from collections.abc import Iterator
from typing import Any

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, on_unions, replaces
from easylocal.backend.compiler.values import UNSET, Value, record
from easylocal.backend.library.framework import count_iteration
from easylocal.backend.library.iteration import NOTHING
from easylocal.backend.library.members import of_library
from easylocal.backend.library.operators import as_index, same
from easylocal.backend.library.sequences import at

__all__ = ["chain_from_iterable", "product_of", "transposed"]


@replaces(itertools.chain)
@on_unions
def _chain(e: Emitter, *iterables: Value) -> Value:
    if len(iterables) < 2:
        return e.call(iter, *iterables or [()])
    return e.call(_one_after_another, iterables[0], e.call(_chain, *iterables[1:]))


def _one_after_another(first: Any, second: Any) -> Iterator[Any]:
    yield from first
    yield from second


@replaces(of_library(itertools.chain, "from_iterable"))
def chain_from_iterable(iterables: Any) -> Iterator[Any]:
    return (item for iterable in iterables for item in iterable)


def transposed(rows: Any) -> Iterator[Any]:
    """Return `zip(*rows)`, for any number of rows that are sequences."""
    return _columns(list(rows))


def _columns(rows: list[Any]) -> Iterator[Any]:
    position = 0
    while rows and all(position < len(row) for row in rows):
        yield tuple([row[position] for row in rows])
        position += 1


@replaces(itertools.accumulate)
def _accumulate(iterable: Any, func: Any = None, *, initial: Any = None) -> Iterator[Any]:
    total = NOTHING if initial is None else initial
    if total is not NOTHING:
        yield total
    for item in iterable:
        total = item if total is NOTHING else total + item if func is None else func(total, item)
        yield total


@replaces(functools.reduce)
def _reduce(function: Any, iterable: Any, total: Any = NOTHING) -> Any:
    for item in iterable:
        total = item if total is NOTHING else function(total, item)
    if total is NOTHING:
        raise TypeError("reduce() of empty iterable with no initial value")
    return total


@replaces(itertools.islice)
def _islice(iterable: Any, first: Any, stop: Any = NOTHING, step: Any = None) -> Iterator[Any]:
    start, stop = (None, first) if stop is NOTHING else (first, stop)
    start, step = 0 if start is None else as_index(start), 1 if step is None else as_index(step)
    stop = 2**62 if stop is None else as_index(stop)
    if start < 0 or stop < 0 or step < 1:
        raise ValueError("islice() needs positions of 0 or more, and a step of 1 or more")
    return _every(iter(iterable), start, stop, step)


def _every(items: Any, wanted: int, stop: int, step: int) -> Iterator[Any]:
    position, end = 0, max(wanted, stop)
    if end > 0:
        for item in items:
            if position == wanted and position < stop:
                yield item
                wanted += step
            position += 1
            if position == end:
                return


@replaces(itertools.pairwise)
def _pairwise(iterable: Any) -> Iterator[Any]:
    previous = NOTHING
    for item in iterable:
        if previous is not NOTHING:
            yield previous, item
        previous = item


class _Groups:
    """What `groupby` and the groups that it hands out share."""

    def __init__(self, items: Any, key: Any) -> None:
        self.items = items
        self.key = key
        self.number = 0  # of the one group that may still be read
        self.has_item = False

    def advance(self) -> bool:
        for item in self.items:
            self.item, self.has_item = item, True
            self.item_key = item if self.key is None else self.key(item)
            return True
        return False

    def group(self, number: int, key: Any) -> Iterator[Any]:
        while number == self.number and (self.has_item or self.advance()):
            if not same(key, self.item_key):
                return
            self.has_item = False
            yield self.item


@replaces(itertools.groupby)
def _groupby(iterable: Any, key: Any = None) -> Iterator[Any]:
    groups, current = _Groups(iter(iterable), key), NOTHING
    while groups.has_item or groups.advance():
        if current is not NOTHING and same(current, groups.item_key):
            groups.has_item = False
        else:
            current = groups.item_key
            yield current, groups.group(groups.number, current)
            groups.number += 1


@replaces(itertools.count)
def _count(start: Any = 0, step: Any = 1) -> Iterator[Any]:
    while True:
        count_iteration()
        yield start
        start = start + step


@replaces(itertools.repeat)
def _repeat(object: Any, times: Any = 2**62) -> Iterator[Any]:
    for _ in range(times):
        count_iteration()
        yield object


@replaces(itertools.cycle)
def _cycle(iterable: Any) -> Iterator[Any]:
    saved = []
    for item in iterable:
        saved.append(item)
        yield item
    while saved:
        count_iteration()
        yield from saved


@replaces(itertools.takewhile)
def _takewhile(holds: Any, iterable: Any) -> Iterator[Any]:
    for item in iterable:
        if not holds(item):
            return
        yield item


@replaces(itertools.dropwhile)
def _dropwhile(holds: Any, iterable: Any) -> Iterator[Any]:
    is_dropping = True
    for item in iterable:
        is_dropping = is_dropping and bool(holds(item))
        if not is_dropping:
            yield item


@replaces(itertools.filterfalse)
def _filterfalse(drops: Any, iterable: Any) -> Iterator[Any]:
    return (item for item in iterable if not (item if drops is None else drops(item)))


@replaces(itertools.compress)
def _compress(data: Any, selectors: Any) -> Iterator[Any]:
    return (item for item, is_selected in zip(data, selectors, strict=False) if is_selected)


@replaces(itertools.starmap)
def _starmap(function: Any, rows: Any) -> Iterator[Any]:
    return (function(*row) for row in rows)


@replaces(itertools.zip_longest)
def _zip_longest(first: Any, second: Any, *, fillvalue: Any = None) -> Iterator[Any]:
    others = iter(second)
    for item in first:
        yield item, next(others, fillvalue)
    for other in others:
        yield fillvalue, other


# Products, combinations and permutations first copy their items, as Python's do.


@intrinsic
def _pool(e: Emitter, iterable: Value) -> Value:
    return iterable if iterable.type.cls in (range, str) else e.call(tuple, iterable)


@replaces(itertools.product)
@on_unions
def _product(e: Emitter, *iterables: Value, repeat: Any = 1) -> Value:
    pools, repeat = [e.call(_pool, one) for one in iterables], e.value(repeat)
    if repeat.constant is UNSET:
        return e.call(_any_product, e.call(operator.mul, record(tuple, *pools), repeat))
    return e.call(_extended, (), record(tuple, *pools * repeat.constant))


def _extended(start: Any, pools: Any) -> Iterator[Any]:
    if not pools:
        yield start
    else:
        for item in pools[0]:
            yield from _extended((*start, item), pools[1:])


def product_of(iterables: Any) -> Iterator[Any]:
    """Return `product(*iterables)`, for any number of them."""
    return _any_product([_pool(iterable) for iterable in iterables])


def _any_product(pools: Any) -> Iterator[Any]:
    positions = [0] * len(pools)
    place = 0 if all(len(pool) for pool in pools) else -1
    while place >= 0:
        yield tuple([pool[position] for pool, position in zip(pools, positions, strict=True)])
        place = len(pools) - 1
        while place >= 0 and positions[place] + 1 == len(pools[place]):
            positions[place] = 0
            place -= 1
        if place >= 0:
            positions[place] += 1


def _register_choices(function: Any, gap: int | None) -> None:
    """Each position is at least `gap` after the one before, or with None is any other."""

    @replaces(function)
    @intrinsic
    def choose(e: Emitter, iterable: Value, r: Any = None) -> Value:
        pool, r = e.call(_pool, iterable), e.value(r)
        size = e.call(len, pool) if r.constant is None else e.call(as_index, r)
        if size.constant is not UNSET and 0 <= size.constant <= _MOST_NESTED:
            return e.call(_nested_choices, pool, (), (None,) * size.constant, gap)
        return e.call(_any_choices, pool, size, gap)


_MOST_NESTED = 4
_register_choices(itertools.combinations, 1)
_register_choices(itertools.combinations_with_replacement, 0)
_register_choices(itertools.permutations, None)


@intrinsic
def _picked(e: Emitter, pool: Value, positions: Value) -> Value:
    return record(tuple, *(e.call(at, pool, position) for position in positions.items))


def _nested_choices(pool: Any, chosen: Any, left: Any, gap: Any) -> Iterator[Any]:
    """Become one loop for each item of `left`."""
    if not left:
        yield _picked(pool, chosen)
        return
    for position in range(chosen[-1] + gap if chosen and gap is not None else 0, len(pool)):
        if gap is not None or position not in chosen:
            yield from _nested_choices(pool, (*chosen, position), left[1:], gap)


def _any_choices(pool: Any, size: int, gap: Any) -> Iterator[Any]:
    if size < 0:
        raise ValueError("r must be non-negative")
    chosen: list[int] = []
    position = 0
    while True:
        if len(chosen) == size:
            yield tuple([pool[one] for one in chosen])
        if len(chosen) == size or position + (gap or 0) * (size - len(chosen) - 1) >= len(pool):
            if not chosen:
                return
            position = chosen.pop() + 1
        elif gap is None and position in chosen:
            position += 1
        else:
            chosen.append(position)
            position = 0 if gap is None else position + gap
