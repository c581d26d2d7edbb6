"""The files that `msd init` writes: a commented TOML instance, and a workbook to fill in."""

import io
from collections.abc import Sequence

from problems.msd.formats.tables.cells.staff_headings import STAFF_HEADINGS
from problems.msd.formats.tables.meaning.settings import OPTIONS_HEADING
from problems.msd.model.checks import FORMAT_VERSION, NEWEST_VERSION
from problems.msd.model.clock import format_clock
from problems.msd.model.days import WEEKDAYS

__all__ = ["EXAMPLE_TOML", "example_workbook"]

EXAMPLE_TOML = f"""\
# A shift design problem. Change it to fit yours, then run: msd solve example.toml -o plan.html
format_version = {FORMAT_VERSION}
name = "Service desk"
cyclic = true  # the week repeats, so Sunday night runs into Monday morning

[demand]
days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
# To keep the demand in a spreadsheet, replace `days` and [demand.ranges] with:
# file = "demand.xlsx"
# If the file holds calls or other work in place of workers, also give:
# volume = "Demand"         # its sheet or column
# handle_time = "3m"        # or a column. For work with no queue: per_worker = 4, or "12/h"
# service_level = "80/20"   # 80% are answered within 20 seconds
# patience = "5m"           # callers hang up after so long on average
# max_occupancy = "85%"
# shrinkage = "30%"

# The workers needed on each day. Hours that are left out need nobody.
[demand.ranges]
"06:00-09:00" = [3, 3, 3, 3, 3, 2, 2]
"09:00-14:00" = [7, 6, 6, 6, 7, 3, 2]
"14:00-17:00" = [6, 5, 5, 5, 6, 3, 2]
"17:00-22:00" = [2, 2, 2, 2, 2, 2, 2]
"22:00-06:00" = [1, 1, 1, 1, 1, 1, 1]  # a night runs into the next day

# When a shift may start, and how long it may last. Without `days`, on any day.
[shift_types]
Early = {{ starts = "06:00-08:00", lengths = "7h-9h" }}
Day = {{ starts = "09:00-11:00", lengths = "6h-9h", days = ["Mon-Sat"] }}
Late = {{ starts = "13:00-15:00", lengths = "7h-9h" }}
Night = {{ starts = "21:00-23:00", lengths = "7h-9h" }}

# The plan with the least total is the best.
[weights]
shortage = 1  # for each minute that a worker is missing
excess = 1    # for each minute that a worker is spare
shift = 60    # for each different shift: here, as much as one worker-hour

# Remove the # before a rule to use it.
[rules]
# max_shifts = 4
# required = ["06:00/8h"]
# forbidden = ["07:00/9h"]
# start_step = 60   # minutes: start on the hour only
# length_step = 60  # minutes: whole hours only
# no_shortage = true
# duties = {{ least = 4, most = 5, hours_per_week = 38.5, weight = 1000 }}
# breaks = ["Lunch=3h-5h/1h"]    # an hour off, 3 to 5 hours into the shift
# max_workers = [10, "Night=1"]  # who start on one day: in all, and of a type
# max_hours = 500                # a week
# open = ["00:00-24:00/Mon-Sat", "00:00-22:00/Sun"]  # days that none names are closed
"""

_WORKERS_FROM_HOUR = {
    0: (1, 1, 1, 1, 1, 1, 1),
    6: (3, 3, 3, 3, 3, 2, 2),
    9: (7, 6, 6, 6, 7, 3, 2),
    14: (6, 5, 5, 5, 6, 3, 2),
    17: (2, 2, 2, 2, 2, 2, 2),
    22: (1, 1, 1, 1, 1, 1, 1),
}
_SHIFT_TYPES = [
    ("Shift type", "Earliest start", "Latest start", "Shortest length", "Longest length", "Days"),
    ("Early", "06:00", "08:00", "7h", "9h", "all"),
    ("Day", "09:00", "11:00", "6h", "9h", "Mon-Sat"),
    ("Late", "13:00", "15:00", "7h", "9h", "all"),
    ("Night", "21:00", "23:00", "7h", "9h", "all"),
]
_WEIGHTS = [
    ("Weight", "Value", "Counted for"),
    ("Shortage", 1, "each minute that a worker is missing"),
    ("Excess", 1, "each minute that a worker is spare"),
    ("Shift", 60, "each different start and length in the plan"),
    # A release that knows no options refuses this row, and so cannot drop them unnoticed.
    ("format_version", NEWEST_VERSION, "the form of this file: leave it as it is"),
]
_OPTIONS = [
    (OPTIONS_HEADING, "Value", "Example", "Meaning"),
    ("Break", "", "Lunch=3h-5h/1h", "an hour off, 3 to 5 hours into the shift"),
    ("Break", "", "Tea=6h-7h/1h/8h30-9h", "a break only on shifts of 8h30 to 9h"),
    ("Max workers", "", "10", "the most who start on one day"),
    ("Max workers", "", "Night=1", "the same for one shift type"),
    ("Max hours", "", "500", "the most hours of shifts in a week"),
    ("Open", "", "00:00-24:00/Mon-Sat", "every shift lies within these hours"),
    ("Open", "", "00:00-22:00/Sun", "days that no row names are closed"),
    ("Volume", "", "Demand", "this sheet or column holds calls or other work, not workers"),
    ("Handle time", "", "3m", "how long a call takes, or a sheet or column that says so"),
    ("Service level", "", "80/20", "80% of the calls are answered within 20 seconds"),
    ("Patience", "", "5m", "callers hang up after so long on average"),
    ("Max occupancy", "", "85%", "the most of their time that workers are busy"),
    ("Shrinkage", "", "30%", "the share of those on duty who are away, breaks aside"),
    ("Per worker", "", "12/h", "for work with no queue: so many an hour, or 4 at a time"),
]
_STAFF = [
    tuple(STAFF_HEADINGS.values()),
    ("Ada", 32, 40, "Sun", "", "", "Fri off", 5),
    ("Ben", 32, 40, "", "", "no Night", "", 5),
    ("Cem", 32, 40, "", "", "", "Night", 5),
    ("Dora", 16, 24, "Mon, Wed", "", "Early, Day", "", 5, 0),
    ("Eli", 32, 40, "", "Thu-Fri", "", "no Early Mon", 5),
    ("Fay", 32, 40, "", "", "", "Late", 5, "", 2),
    *((name, 24, 40, "", "", "", "", 5) for name in ("Gus", "Hana", "Ivo", "Jo", "Kai", "Lea")),
    *((name, 8, 20, "", "", "", "", 5) for name in ("Mo", "Nia")),
]


def example_workbook() -> bytes:
    """Return the same problem as a workbook, with a row for each hour."""
    import xlsxwriter

    demand: list[tuple[object, ...]] = [("Start", "End", *WEEKDAYS)]
    for hour in range(24):
        workers = _WORKERS_FROM_HOUR[max(first for first in _WORKERS_FROM_HOUR if first <= hour)]
        demand.append((format_clock(hour * 60), format_clock(hour * 60 + 60), *workers))
    sheets: list[tuple[str, str, int, Sequence[tuple[object, ...]]]] = [
        ("Demand", "Workers needed. Type over the numbers; add rows for finer times.", 9, demand),
        ("Shift types", "When a shift may start, and how long it may last.", 16, _SHIFT_TYPES),
        ("Weights", "The plan with the least total is the best.", 14, _WEIGHTS),
        ("Options", "Fill in a value to use an option. Add rows for more.", 22, _OPTIONS),
        ("Staff", "For msd roster. Hours are per week, and only Name is needed.", 17, _STAFF),
    ]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1})
        for name, title, width, (header, *rows) in sheets:
            sheet = workbook.add_worksheet(name)
            sheet.write(0, 0, title, workbook.add_format({"italic": True}))
            sheet.write_row(2, 0, header, bold)
            for number, row in enumerate(rows, 3):
                sheet.write_row(number, 0, row)
            sheet.set_column(0, len(header) - 1, width)
            if header[0] == OPTIONS_HEADING:  # as text, or 80/20 might become a date
                sheet.set_column(1, 1, width, workbook.add_format({"num_format": "@"}))
            sheet.freeze_panes(3, 0)
    return content.getvalue()
