from dataclasses import replace
from datetime import time, timedelta
from itertools import zip_longest

import pytest

from problems.msd.formats import read
from problems.msd.model.rules import Weights
from problems.msd.model.shifts import ShiftType
from tests.msd.formats.files import TABLE1, WEEK, by_day, grid, load, refusal, save

PRINTED = [
    ["Start", "End", "Mon", "Tue", "Wen", "Thu", "Fri", "Sat", "Sun"],
    ["06:00", "08:00", 2, 2, 2, 6, 2, 0, 0],
    ["08:00", "09:00", 5, 5, 5, 9, 5, 3, 3],
    ["09:00", "10:00", 7, 7, 7, 13, 7, 5, 5],
    ["10:00", "11:00", 9, 9, 9, 15, 9, 7, 7],
    ["11:00", "14:00", 7, 7, 7, 13, 7, 5, 5],
    ["14:00", "16:00", 10, 9, 7, 9, 10, 5, 5],
    ["16:00", "17:00", 7, 6, 4, 6, 7, 2, 2],
    ["17:00", "22:00", 5, 4, 2, 2, 5, 0, 0],
    ["22:00", "06:00", 5, 5, 5, 5, 5, 5, 5],
]
TYPES = [
    ["Shift type", "Possible start times", "Possible length"],
    ["M (morning)", "06:00 - 08:00", "7h-9h"],
    ["D (day)", "09:00 \u2013 11:00", "7h \u2013 9h"],
    ["A (afternoon)", "13:00 - 15:00", "7h-9h"],
    ["N (night)", "22:00 - 24:00", "7h-9h"],
]
CAPTION = ["Table 1: Sample workforce requirements (left side), typical set of shift types"]
TIMED = [PRINTED[0], *([*map(time.fromisoformat, row[:2]), *row[2:]] for row in PRINTED[1:])]


def beside(gap):
    return [[*left, *gap, *right] for left, right in zip_longest(PRINTED, TYPES, fillvalue=[])]


@pytest.mark.parametrize(
    "content",
    [
        {"Demand": PRINTED, "Shift types": TYPES},
        {"Sheet1": TYPES, "Sheet2": TIMED, "Sheet3": []},
        {"Sheet1": [*beside([None]), [], CAPTION]},
        {"Sheet1": beside([])},
        {"Sheet1": [*TIMED, [], *TYPES, [], CAPTION]},
        {"Sheet1": [*TYPES, [], *PRINTED]},
        {"Sheet1": [PRINTED[0], PRINTED[-1], *PRINTED[1:-1]], "Types": TYPES},
        beside([""]),
    ],
)
def test_table_1_as_the_paper_prints_it(tmp_path, content):
    instance, _ = load(save(tmp_path, content), shift_types=())
    table1 = read(TABLE1)
    assert by_day(instance) == by_day(table1)
    assert tuple(replace(t, name=t.name[0]) for t in instance.shift_types) == table1.shift_types
    assert instance.weights == table1.weights


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        (
            ["Name", "Earliest start", "Latest start", "Min hours", "Max hours", "Days"],
            ["N", time(22), timedelta(hours=24), 7.5, time(9), "Sat, Sun"],
            ShiftType("N", 1320, 1440, 450, 540, (5, 6)),
        ),
        (["Shift", "Start", "End"], ["N", time(22), time(6)], ShiftType("N", 1320, 1320, 480, 480)),
        (
            ["type", "starts", "minutes", "note"],
            [1, 6, "420-480", "x"],
            ShiftType("1", 360, 360, 420, 480),
        ),
    ],
)
def test_layouts_of_shift_types(tmp_path, header, row, expected):
    path = save(tmp_path, {"Demand": grid(), "Types": [header, row]})
    assert load(path, shift_types=())[0].shift_types == (expected,)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Demand": grid(), "Weights": [["Shortage", 3], ["Shift", 90]]},
        {"Demand": grid(), "Weights": [["shortage", "shifts"], [3, 90]]},
        {"Demand": [*grid(), [], ["Weights"], ["Shortage", 3], ["Shift", 90]]},
        {"Demand": grid(), "Set-up": [*TYPES, ["Shortage weight", 3], ["Shift weight", 90]]},
    ],
)
def test_layouts_of_weights(tmp_path, sheets):
    instance, _ = load(save(tmp_path, sheets), weights="excess=2")
    assert (instance.weights, by_day(instance)) == (Weights(3, 2, 90), WEEK.tolist())


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([*TYPES, ["X", "six", "7h"]], "row 6: shift type 'X': 'six' is not a time"),
        ([["Weights"], ["Shortage", 3], ["Exces", 2]], "Did you mean 'excess'?"),
        ([["Weights"], ["Shortage", "high"]], "cell A2: the shortage weight has no number"),
    ],
)
def test_faulty_settings(tmp_path, rows, message):
    assert message in refusal(save(tmp_path, {"Demand": grid(), "Set-up": rows}))


def test_one_sheet_that_looks_like_demand_is_not_ambiguous(tmp_path):
    notes = [["Made by", "the office"], ["On", "2026-01-05"], ["Version", 3]]
    rates = [["Grade", "Pay"], ["A", 20], ["B", 25], ["C", 30]]
    sheets = {"Notes": notes, "Rates": rates, "Calls": grid(), "Week 3": grid(), "Empty": []}
    instance, said = load(save(tmp_path, sheets))
    assert (by_day(instance), "sheet 'Week 3'" in said) == (WEEK.tolist(), True)


def test_which_sheet(tmp_path):
    faulty = [*grid(), ["25:00", 1]]  # it still looks like demand, so it is not passed over
    path = save(tmp_path, {"North": faulty, "South": grid()})
    assert "'North', 'South'. Choose one with --sheet" in refusal(path)
    assert by_day(load(path, sheet=" south")[0]) == WEEK.tolist()
    assert "Did you mean 'South'?" in refusal(path, sheet="Suoth")
    assert "sheet 'North': cell A26" in refusal(path, sheet="North")
