"""One week of demand in every shape and spelling of a table."""

import random
from datetime import datetime, time, timedelta

from tests.msd.formats.files import (
    CLOCK,
    DATES,
    DAYS,
    WEEK,
    as_csv,
    by_day_and_time,
    grid,
    listing,
    turned,
)

TWELVE = [f"{(h - 1) % 12 + 1}:00 {'AM' if h % 24 < 12 else 'PM'}" for h in range(25)]
RANGES = [f"{CLOCK[h]}-{CLOCK[h + 1]}" for h in range(24)]


def moment(day, hour):
    return datetime.combine(DATES[day], time()) + timedelta(hours=hour)


def stamped(pattern):
    return listing(["Timestamp", "Agents"], lambda d, h: [moment(d, h).strftime(pattern)])


def start_end():
    return [["Start", "End", *DAYS], *([CLOCK[h], CLOCK[h + 1], *WEEK[:, h]] for h in range(24))]


SHAPES = {
    "day and time": by_day_and_time(),
    "no header": by_day_and_time()[1:],
    "one cell": listing(None, lambda d, h: [f"{DAYS[d]} {CLOCK[h]}"]),
    "timestamp": stamped("%Y-%m-%d %H:%M:%S"),
    "date and hour": listing(["date", "hour", "demand"], lambda d, h: [str(DATES[d]), h]),
    "period": listing(["day", "period", "need"], lambda d, h: [d + 1, h + 1]),
    "grid": grid(),
    "turned grid": turned(grid()),
    "ranges": grid(times=RANGES),
    "start and end": start_end(),
}


SPELLINGS = {
    "iso with T": stamped("%Y-%m-%dT%H:%M"),
    "iso with offset": stamped("%Y-%m-%dT%H:%M:%S-05:00"),
    "utc": stamped("%Y-%m-%dT%H:%M:%S.000Z"),
    "german": stamped("%d.%m.%Y %H:%M"),
    "american": stamped("%m/%d/%y %I:%M %p"),
    "month name": stamped("%a, %d %b %Y %H:%M"),
    "month name first": stamped("%B %d, %Y %I:%M:%S %p"),
    "unix": listing(["timestamp", "staff"], lambda d, h: [1768176000 + 3600 * (24 * d + h)]),
    "serial": listing(["time", "staff"], lambda d, h: [round(46034 + d + h / 24, 6)]),
    "from and to": listing(["From", "To", "Staff"], lambda d, h: [moment(d, h), moment(d, h + 1)]),
    "year, month, day": listing(
        ["Year", "Month", "Day", "Hour", "Staff"], lambda d, h: [2026, 1, 12 + d, h]
    ),
    "hours 1 to 24": listing(["Day", "Hour", "Staff"], lambda d, h: [DAYS[d], h + 1]),
    "hour ending": listing(["Day", "Hour ending", "Staff"], lambda d, h: [DAYS[d], CLOCK[h + 1]]),
    "running period": listing(["Day", "Slot", "Staff"], lambda d, h: [DAYS[d], 24 * d + h + 1]),
    "running hour": listing(["Hour", "Staff"], lambda d, h: [24 * d + h]),
    "times that repeat": listing(["Time", "Staff"], lambda d, h: [CLOCK[h]]),
    "merged days": listing(["Day", "Time", "Staff"], lambda d, h: [DAYS[d] * (not h), CLOCK[h]]),
    "row counter": listing(["", "Day", "Time", "n"], lambda d, h: [24 * d + h, DAYS[d], CLOCK[h]]),
    "weekday beside date": listing(
        ["Weekday", "Date", "Time", "Calls", "Staff"],
        lambda d, h: [DAYS[d], DATES[d], CLOCK[h], 99],
    ),
    "day headings": [
        ["Time", "Staff"],
        *(row for d in range(7) for row in [[DAYS[d]], *zip(CLOCK, WEEK[d], strict=False)]),
    ],
    "twelve hours": grid(times=TWELVE),
    "twelve hour ranges": grid(times=[f"{TWELVE[h]} \u2013 {TWELVE[h + 1]}" for h in range(24)]),
    "inclusive ranges": grid(times=[f"{h}:00-{h}:59" for h in range(24)]),
    "bare ranges": grid(times=[f"{h}-{h + 1}" for h in range(24)]),
    "ends to 24:00": grid(times=CLOCK[1:]),
    "dotted": grid(times=[f"{h}.00" for h in range(24)]),
    "military": grid(times=[f"{h:02}00" for h in range(24)]),
    "french": grid(times=[f"{h}h00" for h in range(24)]),
    "fractions": grid(times=[h / 24 for h in range(24)]),
    "initials": grid(days="MTWTFSS"),
    "date with an hour": stamped("%Y-%m-%d %H"),
    "commented header": "# made by hand\n# " + as_csv(SHAPES["period"], " "),
    "wide titles": [["Printed", "10:30", 3], ["Report", "Sales", "Draft", "x"], *by_day_and_time()],
    "call time": listing(["Call time", "AHT", "Staff"], lambda d, h: [moment(d, h), f"00:{h:02}"]),
    "totals of the hours too": [*SHAPES["date and hour"], ["Total", 1932, WEEK.sum()]],
    "spaces after a name": as_csv([["Q1", *row] for row in SHAPES["date and hour"]], " "),
    "empty corner": grid(corner=""),
    "hours without a heading": grid(corner="", times=range(24)),
    "starts": grid(corner="Start"),
    "numbered days": grid(days=range(1, 8)),
    "dates across": grid(days=[f"{day:%a %d.%m.}" for day in DATES]),
    "days of the month": grid(days=[f"{day:%a %d}" for day in DATES]),
    "two header rows": [["", *DAYS], *grid(days=DATES)],
    "hours across": turned(grid(times=range(24), corner="Day")),
    "hours 1 to 24 across": turned(grid(times=range(1, 25), corner="")),
    "starts over ends": turned(start_end()),
    "closing midnight": [*grid(), ["24:00"]],
    "total column": [[*row, sum(row[1:]) if n else "Total"] for n, row in enumerate(grid())],
    "unnamed totals": [*grid(), ["", *WEEK.sum(axis=1)]],
    "stacked blocks": [row[:4] for row in grid()] + [[row[0], *row[4:]] for row in grid()],
}


def shuffled(rows):
    return [rows[0], *random.Random(1).sample(rows[1:], len(rows) - 1)]
