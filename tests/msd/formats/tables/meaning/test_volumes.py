import shlex
from datetime import time

import numpy as np
import pytest

from problems.msd import Volumes
from tests.msd.formats.files import CLOCK, DAYS, WEEK, grid, load, refusal, save, turned

CALLS = WEEK * 10 * (np.arange(24) > 2)
SECONDS = np.random.default_rng(1).integers(4, 14, WEEK.shape) * 30
EXPECTED = Volumes(CALLS, 60, SECONDS)
BOTH = {"volume": "Calls", "handle_time": "AHT"}


def handle(day, hour, spell=int, idle=""):
    return spell(int(SECONDS[day, hour])) if CALLS[day, hour] else idle


def listed(spell=int, heading="AHT", idle=""):
    rows = [
        [DAYS[d], CLOCK[h], int(CALLS[d, h]), handle(d, h, spell, idle)]
        for d, h in np.ndindex(7, 24)
    ]
    return [["Day", "Time", "Calls", heading], *rows]


def calls_grid():
    return [["Time", *DAYS], *([CLOCK[h], *CALLS[:, h].tolist()] for h in range(24))]


def handle_grid(spell=int):
    return [
        ["Time", *DAYS],
        *([CLOCK[h], *(handle(d, h, spell) for d in range(7))] for h in range(24)),
    ]


def as_clock(seconds):
    return f"{seconds // 60}:{seconds % 60:02}"


def as_cell(seconds):
    return time(0, *divmod(seconds, 60))


def side_by_side():
    rows = [
        [CLOCK[h], *(x for d in range(7) for x in (int(CALLS[d, h]), handle(d, h)))]
        for h in range(24)
    ]
    return [["", *(x for day in DAYS for x in (day, ""))], ["Time", *["Calls", "AHT"] * 7], *rows]


def by_measure(spell=int):
    rows = [
        [day, at, *pair]
        for day, at, calls, aht in listed(spell)[1:]
        for pair in (("Calls", calls), ("AHT", aht))
    ]
    return [["Day", "Time", "Metric", "Value"], *rows]


LAYOUTS = {
    "seconds": (listed(), {}),
    "an error where nobody calls": (listed(idle="#DIV/0!"), {}),
    "minutes and seconds": (listed(as_clock), {}),
    "hours too": (listed(lambda s: str(as_cell(s))), {}),
    "units": (listed(lambda s: f"{s // 60}m {s % 60}s"), {}),
    "a unit in the heading": (listed(lambda s: s / 60, "AHT (min)"), {"handle_time": "AHT (min)"}),
    "a unit in words": (
        listed(lambda s: s / 60, "AHT in minutes"),
        {"handle_time": "AHT in minutes"},
    ),
    "a unit in the flag": (listed(lambda s: s / 60), {"handle_time": "AHT in minutes"}),
    "time cells": ({"Export": listed(as_cell)}, {}),
    "sheets": ({"Calls": calls_grid(), "AHT": handle_grid(), "Staff": grid()}, {}),
    "a sheet of time cells": ({"Calls": calls_grid(), "AHT": handle_grid(as_cell)}, {}),
    "a sheet that is turned": ({"Calls": calls_grid(), "AHT": turned(handle_grid())}, {}),
    "a list on a sheet of its name": ({"Calls": listed()}, {}),
    "blocks": ([["Calls"], *calls_grid(), [], ["AHT"], *handle_grid()], {}),
    "blocks of m:ss": ([["Calls"], *calls_grid(), [], ["AHT"], *handle_grid(as_clock)], {}),
    "a sheet of m:ss": ({"Calls": calls_grid(), "AHT": handle_grid(as_clock)}, {}),
    "a turned sheet of m:ss": ({"Calls": calls_grid(), "AHT": turned(handle_grid(as_clock))}, {}),
    "a row of m:ss for each slot": (by_measure(as_clock), {}),
    "two columns a day": (side_by_side(), {}),
    "a row for each measure": (by_measure(), {}),
}


@pytest.mark.parametrize(("content", "options"), LAYOUTS.values(), ids=LAYOUTS)
def test_volumes_and_handle_times_are_found(tmp_path, content, options):
    instance, notes = load(save(tmp_path, content), **BOTH | options)
    assert instance.volumes == EXPECTED
    assert instance.demand.tolist() == EXPECTED.staff_needed().tolist()
    assert "80% of the calls are answered within 20 s" in notes


@pytest.mark.parametrize(
    "name", ["seconds", "two columns a day", "a row for each measure", "blocks"]
)
def test_a_refused_table_names_flags_that_read_it(tmp_path, name):
    path = save(tmp_path, LAYOUTS[name][0])
    words = shlex.split(refusal(path).partition("give ")[2].partition(", or for")[0])
    options = {
        word[2:].replace("-", "_"): words[n + 1] for n, word in enumerate(words) if word[:2] == "--"
    }
    assert load(path, **options)[0].volumes == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "Day,From,To,Calls,AHT\nMon,08:00,09:00,100,3:00\n,09:00,10:00,120,3:10\n"
        ",10:00,11:00,,\nTue,08:00,09:00,1,4:00\n,09:00,10:00,1,4:00\n,10:00,11:00,1,4:00",
        "Time,08:00,09:00\nCalls,100,120\nAHT,3:00,3:10",
        "Calls,08:00,09:00\nMon,100,120\n\nAHT,08:00,09:00\nMon,3:00,3:10",
        "Calls\nFrom,To,Mon,Tue\n08:00,09:00,100,1\n09:00,10:00,120,1\n\n"
        "AHT\nFrom,To,Mon,Tue\n08:00,09:00,3:00,4:00\n09:00,10:00,3:10,4:00",
    ],
)
def test_minutes_and_seconds_are_told_from_times_of_day(tmp_path, text):
    volumes = load(save(tmp_path, text), **BOTH)[0].volumes
    assert volumes.arrivals[8:10].tolist() == [100, 120]
    assert volumes.handle_time[8:10].tolist() == [180, 190]


def two_slots(heading, first, second):
    return [["Time", "Calls", heading], ["08:00", 10, first], ["09:00", 10, second]]


@pytest.mark.parametrize(
    ("heading", "cells", "seconds"),
    [
        ("AHT", ["3:20", "0:03:05"], [200, 185]),
        ("AHT", ["58:20", "1:03:05"], [3500, 3785]),
        ("AHT (hh:mm)", ["0:45", "1:05"], [2700, 3900]),
        ("AHT (h:m:s)", [200, 185], [200, 185]),
        ("AHT (m)", [25, 30], [1500, 1800]),
        ("AHTMinutes", [25, 30], [1500, 1800]),
        ("Nurse's minutes", [25, 30], [1500, 1800]),
        ("AHT last 7 days", [200, 185], [200, 185]),
        ("AHT per hour", [200, 185], [200, 185]),
    ],
)
def test_the_unit_of_a_handle_time(tmp_path, heading, cells, seconds):
    path = save(tmp_path, two_slots(heading, *cells))
    volumes = load(path, volume="Calls", handle_time=heading)[0].volumes
    assert volumes.handle_time[8:10].tolist() == seconds


def test_time_cells_on_both_sides_of_an_hour_need_a_unit(tmp_path):
    path = save(tmp_path, {"Visits": two_slots("AHT", time(0, 45), time(1, 15))})
    assert "may be h:mm or m:ss" in refusal(path, **BOTH)
    for unit, seconds in {"hours": [2700, 4500], "minutes": [45, 75]}.items():
        volumes = load(path, volume="Calls", handle_time=f"AHT in {unit}")[0].volumes
        assert volumes.handle_time[8:10].tolist() == seconds


def with_option(name, value):
    return {"Calls": calls_grid(), "Options": [["Option of msd", "Value"], [name, value]]}


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("Handle time", time(0, 3), "may be h:mm or m:ss"),
        ("Patience", time(0, 5), "may be h:mm or m:ss"),
        ("Handle time", 180, "Give it a unit"),
        ("Shrinkage", 1.3, "may be a factor or a percentage"),
        ("Service level", 80, "like 80/20"),
        ("Max hours", "1,200", "Give a number"),
    ],
)
def test_an_unclear_option_is_refused_at_its_cell(tmp_path, name, value, message):
    refused = refusal(save(tmp_path, with_option(name, value)))
    assert refused.startswith("sheet 'Options': cell B2: ")
    assert message in refused


@pytest.mark.parametrize("hours", [337.5, "337,5", "337.5 h"])
def test_the_option_of_most_hours(tmp_path, hours):
    path = save(tmp_path, with_option("Max hours", hours))
    assert load(path, volume="Calls", per_worker="1:4")[0].rules.max_hours == 337.5


def test_a_bare_grid_is_a_volume_if_the_user_says_so(tmp_path):
    instance, notes = load(save(tmp_path, calls_grid()), volume="Patients", per_worker=4)
    assert instance.demand.tolist() == np.ceil(CALLS / 4).ravel().tolist()
    assert "Took the whole grid for 'Patients'" in notes
    path = save(tmp_path, {"Calls": calls_grid(), "Staff": grid()})
    assert load(path, volume="calls", per_worker=1)[0].demand.tolist() == CALLS.ravel().tolist()


def test_a_volume_is_spread_over_its_range_and_is_not_rounded(tmp_path):
    path = save(tmp_path, [["Time", "Calls"], ["08:00-12:00", 90], ["12:00-12:30", 0.5]])
    arrivals = load(path, volume="Calls", handle_time="3m")[0].volumes.arrivals
    assert arrivals[15:26].tolist() == [0, *[11.25] * 8, 0.5, 0]
    assert load(path, volume="Calls", per_worker=10)[0].demand[16:25].tolist() == [9] * 8 + [1]


def test_volumes_that_are_added_up_share_one_queue(tmp_path):
    rows = [["Time", "Calls", "AHT"], ["08:00-09:00", 30, 100], ["08:00-09:00", 10, 300]]
    volumes = load(save(tmp_path, rows), overlap="add", **BOTH)[0].volumes
    assert (volumes.arrivals[8], volumes.handle_time[8]) == (40, 150)


@pytest.mark.parametrize("cell", ["", 0, "soon", "#DIV/0!", -5])
def test_a_volume_without_a_handle_time_names_the_cell(tmp_path, cell):
    rows = listed()
    rows[30][3] = cell
    assert refusal(save(tmp_path, rows), **BOTH).startswith("line 31, column 4: there is a volume")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (listed(lambda s: s / 60), BOTH, "like --handle-time 'AHT in minutes'"),
        (listed(), BOTH | {"handle_time": "ATH"}, "names no column or sheet"),
        (listed(), BOTH | {"handle_time": "180"}, "Give it a unit"),
        (listed(), BOTH | {"volume": "Cals"}, "Did you mean 'Calls'"),
        (listed(), BOTH | {"handle_time": "calls"}, "both name"),
        ({"Staff": grid()}, {"volume": "Calls", "per_worker": 4}, "--volume 'Staff'"),
        (listed(), BOTH | {"column": "AHT"}, "Keep one"),
        (listed(), {"volume": "Calls"}, "Give --handle-time 3m"),
        (grid(), {"handle_time": "3m"}, "Name the column or sheet of volumes with --volume"),
        ({"Calls": calls_grid(), "AHT": handle_grid()[:-1]}, BOTH, "cell B25 has a volume"),
        (
            [["Time", "Calls"], ["08:00", -1], ["09:00", 2]],
            {"volume": "Calls", "per_worker": 1},
            "line 2, column 2",
        ),
    ],
)
def test_what_is_refused(tmp_path, content, options, message):
    assert message in refusal(save(tmp_path, content), **options)


def test_shrinkage_alone_raises_a_curve_of_staff(tmp_path):
    assert (
        load(save(tmp_path, grid()), shrinkage="50%")[0].demand.tolist()
        == (2 * WEEK).ravel().tolist()
    )


def test_a_toml_file_holds_the_options_and_flags_amend_them(tmp_path):
    save(tmp_path, listed())
    text = '[demand]\nfile = "demand.csv"\nvolume = "Calls"\nhandle_time = "AHT"\nshrinkage = 0.2'
    path = save(tmp_path, text, "calls.toml")
    assert load(path)[0].volumes == Volumes(CALLS, 60, SECONDS, shrinkage=0.2)
    assert load(path, handle_time="4m", shrinkage="0%")[0].volumes == Volumes(CALLS, 60, 240)


def test_the_public_month_of_calls(data):
    options = {"volume": "call_volume", "handle_time": "aht", "service_level": "80/30"}
    instance, _ = load(data / "demand" / "call-volumes.csv", **options)
    assert (instance.days, instance.slot_minutes, instance.demand[0]) == (31, 15, 10)
