"""Daylight-saving changes. Plans go by the wall clock, on which every day has 24 hours."""

from datetime import date, timedelta

import numpy as np

from problems.msd.formats.timeline import Spans
from problems.msd.model.clock import DAY, format_clock

__all__ = ["adjust_for_daylight_saving"]

# The days of each month on whose Sunday Europe, North America or Oceania change their clocks.
_CHANGES = {
    3: [*range(8, 15), *range(25, 32)],
    4: [*range(1, 8)],
    9: [*range(24, 31)],
    10: [*range(1, 8), *range(25, 32)],
    11: [*range(1, 8)],
}
_NIGHT = 5 * 60


def adjust_for_daylight_saving(spans: Spans, first_date: date, notes: list[str]) -> Spans:
    """Fill the hour that the clocks skip, and keep the larger demand of the one they repeat."""
    end, workers = spans.end.copy(), spans.workers.copy()
    keep = np.ones(len(end), np.bool_)
    last = min(int(spans.start.max()) // DAY, (date.max - first_date).days)
    for day in range(6 - first_date.weekday(), last + 1, 7):
        sunday = first_date + timedelta(day)
        if sunday.day not in _CHANGES.get(sunday.month, ()):
            continue
        night = np.flatnonzero((spans.start >= day * DAY) & (spans.start < day * DAY + _NIGHT))
        night = night[np.argsort(spans.start[night], kind="stable")]
        earlier, later = night[:-1], night[1:]
        gaps = spans.start[later] - end[earlier]
        repeats = (spans.start[later] == spans.start[earlier]) & (end[later] == end[earlier])
        if np.count_nonzero(gaps) == 1 and gaps.max() == 60:
            before = earlier[np.argmax(gaps)]
            notes.append(
                f"The clocks skip the hour from {format_clock(int(end[before]) % DAY)} on {sunday} "
                "(daylight saving): gave it the demand of the slot before."
            )
            end[before] += 60
        elif repeats.any() and gaps[repeats].sum() == -60 and np.ptp(end[later[repeats]]) < 60:
            np.maximum.at(workers, earlier[repeats], workers[later[repeats]])
            keep[later[repeats]] = False
            hour = format_clock(int(spans.start[later[repeats][0]]) % DAY)
            notes.append(
                f"The clocks repeat the hour from {hour} on {sunday} (daylight saving): "
                "kept the larger demand."
            )
    kept = np.flatnonzero(keep)
    left = spans.start[kept], end[kept], workers[kept]
    return Spans(*left, lambda i: spans.place(int(kept[i])), spans.is_rate)
