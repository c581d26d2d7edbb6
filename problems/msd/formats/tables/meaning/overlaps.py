"""Ranges that cover the same time: a handover is added up, and anything else is asked about."""

from collections.abc import Sequence

import numpy as np

from easylocal.errors import InputError
from problems.msd.formats.timeline import Spans
from problems.msd.model.clock import DAY

__all__ = ["OverlapError", "resolve_overlaps"]

_SHORTEST_SHIFT = 3 * 60  # ranges that are shorter are slots, which have no handover


class OverlapError(InputError):
    """Two cells give the demand for the same time, and it is no handover."""


def resolve_overlaps(
    spans: Spans, day_names: Sequence[str], rule: str | None, notes: list[str]
) -> Spans:
    """Return spans that do not overlap. `rule` is `add` or `largest`, if the user gave one."""
    horizon = len(day_names) * DAY
    start, length = spans.start % horizon, spans.end - spans.start
    order = np.argsort(start, kind="stable")
    following = np.roll(order, -1)
    gaps = np.diff(start[order], append=start[order[0]] + horizon)
    shared = length[order] - gaps
    if not (shared > 0).any():
        return spans
    shorter = np.minimum(length[order], length[following])
    is_unclear = (shared > 0) & ((2 * shared >= shorter) | (shorter < _SHORTEST_SHIFT))
    first = int(np.argmax(is_unclear if is_unclear.any() else shared > 0))
    one, other = sorted([int(order[first]), int(following[first])])
    both = spans.name_overlap(one, other, int(start[following[first]]), day_names)
    if rule is None and is_unclear.any():
        raise OverlapError(
            f"{both}. Remove one, or correct its time. If they are meant to overlap, give "
            "--overlap add or --overlap largest."
        )
    done = "Took the largest of" if rule == "largest" else "Added up"
    hint = "" if rule else " --overlap largest takes the larger one."
    notes.append(f"{done} the ranges that overlap: {both}.{hint}")
    return _combined(spans, horizon, rule == "largest", notes)


def _combined(spans: Spans, horizon: int, largest: bool, notes: list[str]) -> Spans:
    """Cut the horizon wherever a span starts or ends, and give each piece its workers."""
    workers = spans.amounts(notes)
    start = spans.start % horizon
    end = start + spans.end - spans.start
    cuts = np.unique(np.concatenate([start, end % horizon, [0]]))
    twice = np.concatenate([cuts, cuts + horizon, [2 * horizon]])  # the last night runs on
    amounts, sources = np.zeros(2 * len(cuts)), np.full(2 * len(cuts), -1)
    combine = np.maximum if largest else np.add
    pieces = zip(np.searchsorted(twice, start), np.searchsorted(twice, end), strict=True)
    for index, (first, stop) in enumerate(pieces):
        amounts[first:stop] = combine(amounts[first:stop], workers[index])
        sources[first:stop] = index
    source = sources.reshape(2, -1).max(axis=0)
    kept = np.flatnonzero(source >= 0)
    total = combine.reduce(amounts.reshape(2, -1))
    pieces_kept = twice[kept], twice[kept + 1], total[kept]
    return Spans(*pieces_kept, lambda n: spans.place(source[kept[n]]), spans.is_rate)
