"""collections.Counter."""

from collections import Counter
from collections.abc import Iterator
from operator import itemgetter
from typing import Any

from easylocal.backend.compiler.registry import method, per_call_site, replaces
from easylocal.backend.library.dicts import dicts_equal, find_key, insert_key
from easylocal.backend.library.memory import decline, new_container, set_value_at, value_at

__all__: list[str] = []


@replaces(Counter)
@per_call_site
def _counter(source: Any = ()) -> Any:
    counts = new_container(Counter)
    _count(counts, source)
    return counts


@method(Counter, "update")
def _count(counts: Any, source: Any = ()) -> None:
    if isinstance(source, dict):
        was_empty = not counts
        for key, count in source.items():
            counts[key] = count if was_empty else count + counts[key]
        return
    for key in source:
        code = hash(key)
        position = find_key(counts, key, code)
        if position < 0:
            insert_key(counts, key, code, 1)
        else:
            set_value_at(counts, position, value_at(counts, position) + 1)


@method(Counter, "subtract")
def _subtract(counts: Any, source: Any = ()) -> None:
    for key, count in source.items() if isinstance(source, dict) else ((key, 1) for key in source):
        counts[key] -= count


@method(Counter, "total")
def _total(counts: Any) -> Any:
    return sum(counts.values())


@method(Counter, "most_common")
@per_call_site
def _most_common(counts: Any, n: Any = None) -> Any:
    ranked = sorted(counts.items(), key=itemgetter(1), reverse=True)
    return ranked if n is None else ranked[: max(n, 0)]


@method(Counter, "elements")
def _elements(counts: Any) -> Iterator[Any]:
    return (key for key, count in counts.items() for _ in range(count))


@method(Counter, "__eq__")
def _counts_equal(counts: Any, other: Any) -> Any:
    if not isinstance(other, Counter):
        return dicts_equal(counts, other)
    return all(counts[k] == other[k] for k in counts) and all(counts[k] == other[k] for k in other)


def _combined(counts: Any, other: Any, sign: int) -> Iterator[Any]:
    if not isinstance(other, Counter):
        decline("it combines a Counter with something else. Make that a Counter too")
    for key, count in counts.items():
        yield key, count + sign * other[key]
    for key, count in other.items():
        if key not in counts:
            yield key, sign * count


@method(Counter, "__add__")
@per_call_site
def _add_counts(counts: Any, other: Any) -> Any:
    return Counter({key: count for key, count in _combined(counts, other, 1) if count > 0})


@method(Counter, "__sub__")
@per_call_site
def _subtract_counts(counts: Any, other: Any) -> Any:
    return Counter({key: count for key, count in _combined(counts, other, -1) if count > 0})


def _keep_positive(counts: Any) -> Any:
    for key in [key for key, count in counts.items() if not count > 0]:
        del counts[key]
    return counts


@method(Counter, "__iadd__")
def _add_in_place(counts: Any, other: Any) -> Any:
    for key, count in other.items():
        counts[key] += count
    return _keep_positive(counts)


@method(Counter, "__isub__")
def _subtract_in_place(counts: Any, other: Any) -> Any:
    for key, count in other.items():
        counts[key] -= count
    return _keep_positive(counts)


@method(Counter, "__or__", "__ior__")
def _greater_counts(counts: Any, other: Any) -> None:
    decline("compiled code has only + and - of Counters. Write the loop")
