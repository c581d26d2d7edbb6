"""Small plans, and a judge of rosters that shares no code with the product."""

from collections import Counter
from datetime import date, timedelta

from problems.msd import Instance, Plan, StaffedShift

EARLY, LATE, NIGHT = ("Early", 360, 480), ("Late", 840, 480), ("Night", 1320, 480)


def week(days=7, cyclic=True, first=None, names=()):
    names = [str(date.fromisoformat(first) + timedelta(n)) for n in range(days)] if first else names
    types = ["Early=06:00/8h", "Late=14:00/8h", "Night=22:00-24:00/8h"]
    return Instance([0] * 24 * days, 60, types, cyclic=cyclic, day_names=names)


def plan_of(*shifts):
    return Plan([StaffedShift(*shift, staff) for shift, staff in shifts])


def is_legal(row, person, cyclic, rest):
    """Judge the rules of one week from a Monday, or of fewer days."""
    duties = [(1440 * day + duty[1], duty[2], duty[0], day) for day, duty in enumerate(row) if duty]
    later = duties[1:] + [(start + 1440 * len(row),) for start, *_ in duties[:1] if cyclic]
    runs = "".join("x" if duty else " " for duty in row) * (20 if cyclic else 1)
    return (
        all(b[0] - a[0] - a[1] >= rest for a, b in zip(duties, later, strict=False))
        and (person.max_hours is None or sum(d[1] for d in duties) <= 60 * person.max_hours)
        and not any(day in {*person.unavailable, *person.leave} for *_, day in duties)
        and (person.shift_types is None or all(d[2] in person.shift_types for d in duties))
        and (person.max_run is None or "x" * (person.max_run + 1) not in runs)
        and (person.max_weekends != 0 or not any(row[5:]))
        and (person.max_nights is None or sum(d[2] == "Night" for d in duties) <= person.max_nights)
    )


def count_open(plan, rows):
    """Return the duties that nobody has, or None if a shift has too many people."""
    left = Counter({(day, s.start): n for s in plan for day, n in enumerate(s.staff)})
    left.subtract((day, duty[1]) for row in rows for day, duty in enumerate(row) if duty)
    return None if min(left.values()) < 0 else left.total()
