"""The averages of the module statistics. Machine code has Python compute its other functions."""

import math
import statistics
from typing import Any

from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import intrinsic, replaces
from easylocal.backend.compiler.values import Value
from easylocal.backend.library.python_calls import call_python
from easylocal.backend.types import INT

__all__: list[str] = []


@replaces(statistics.median)
def _median(data: Any) -> Any:
    ordered = sorted(data)
    if not ordered:
        raise statistics.StatisticsError("no median for empty data")
    middle = len(ordered) // 2
    return ordered[middle] if len(ordered) % 2 else (ordered[middle - 1] + ordered[middle]) / 2


@replaces(statistics.mean)
@intrinsic
def _mean(e: Emitter, data: Value) -> Value:
    items = e.call(list, data)
    if items.type.field("item") == INT:
        return e.call(_mean_of_integers, items)
    return e.call(call_python, statistics.mean, items)


def _mean_of_integers(items: list[int]) -> Any:
    if not items:
        raise statistics.StatisticsError("mean requires at least one data point")
    total = sum(items)
    return total / len(items) if total % len(items) else total // len(items)


@replaces(statistics.fmean)
def _float_mean(data: Any) -> Any:
    items = list(data)
    if not items:
        raise statistics.StatisticsError("fmean requires at least one data point")
    return math.fsum(items) / len(items)
