import pytest

from easylocal.errors import InputError
from problems.msd.model.clock import format_clock, format_length, parse_clock, parse_length
from problems.msd.model.days import default_day_names, select_days
from problems.msd.model.rules import Duties, Rules, Weights
from problems.msd.model.shifts import Shift, ShiftType


def test_every_time_and_length_reads_back():
    assert all(parse_clock(format_clock(minutes)) == minutes for minutes in range(1441))
    assert all(parse_length(format_length(minutes)) == minutes for minutes in range(1441))


def test_spellings_of_times_and_lengths():
    times = ["6:0", "12:30 AM", "12 pm", "6h30", "18.45", "0630", "6:00:00 p.m.", "24:00"]
    assert [*map(parse_clock, times)] == [360, 30, 720, 390, 1125, 390, 1080, 1440]
    assert {*map(parse_length, ["7h30", "7,5 h", "7.5 hours", "7:30", "450 min"])} == {450}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("M=06:00-08:00/7h-9h", ShiftType("M", 360, 480, 420, 540)),
        ("Late night = 10 PM - 1 AM / 7-9h", ShiftType("Late night", 1320, 1500, 420, 540)),
        ("=1+1=24:00/24h", ShiftType("=1+1", 1440, 1440, 1440, 1440)),
        ("W=9/6h/Sat, Sun", ShiftType("W", 540, 540, 360, 360, ("Sat", "Sun"))),
    ],
)
def test_shift_types_as_text(text, expected):
    assert ShiftType.parse(text) == expected == ShiftType.parse(str(expected))


def test_a_shift_is_its_clock_start_and_length():
    assert Shift.parse("24:00/8h") == Shift.parse("00:00-08:00") == Shift(0, 480)
    assert Shift.parse("22:00-06:00") == Shift(1320, 480)


def test_weights_and_duties_amend_a_base():
    assert Weights.parse(" Shift = 0, excess=.5", Weights(3)) == Weights(3, 0.5, 0)
    assert Duties.parse("weight=7", Duties(4, 5, 40, 0)) == Duties(4, 5, 40, 7)


@pytest.mark.parametrize(
    ("choice", "names", "expected"),
    [
        ("mon-wed", default_day_names(14), (0, 1, 2, 7, 8, 9)),
        ("Sat-Mon", default_day_names(7), (0, 5, 6)),
        ("Tue 2", default_day_names(14), (8,)),
        ("2-3", default_day_names(3), (1, 2)),
        ("Do", ["Vi", "Sa", "Do", "Lu"], (2,)),
        ("Sunday", ["Fr", "Sa", "So"], (2,)),
        ("Sat", ["2026-01-02", "2026-01-03"], (1,)),
        ("2026-01-03-2026-01-04", ["2026-01-02", "2026-01-03", "2026-01-04"], (1, 2)),
    ],
)
def test_choosing_days(choice, names, expected):
    assert select_days([choice], names) == expected


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: ShiftType.parse("06:00/8h"), "NAME=STARTS/LENGTHS"),
        (lambda: ShiftType.parse("M=24:01/8h"), "'24:01' is not a time"),
        (lambda: ShiftType.parse("M=06:00/8"), "'8' is not a length"),
        (lambda: ShiftType.parse("M=06:00/9h-7h"), "shorter first"),
        (lambda: ShiftType.parse("M=06:00/25h"), "up to 24h"),
        (lambda: ShiftType.parse("M=06:00/8h/"), "days is empty"),
        (lambda: Shift.parse("06:00"), "06:00/8h or 06:00-14:00"),
        (lambda: Weights.parse("shifts=1"), "Did you mean 'shift'"),
        (lambda: Weights.parse("shift=1,shift=2"), "twice"),
        (lambda: Weights.parse("excess=nan"), "excess weight is nan"),
        (lambda: Weights(shortage=-1), "shortage weight is -1"),
        (lambda: Duties(5, 4, 40, 1), "Swap"),
        (lambda: Duties.parse("weight=1"), "least, most, hours_per_week must be given"),
        (lambda: Rules(max_shifts=0), "max_shifts is 0"),
        (lambda: Rules(required=["6/8h"], forbidden=["6-14"]), "both required and forbidden"),
        (lambda: Rules(1, required=["6/8h", "7/8h"]), "2 shifts are required, but at most 1"),
        (lambda: select_days(["Mnd"], default_day_names(7)), "no day 'Mnd'"),
    ],
)
def test_bad_values(build, message):
    with pytest.raises(InputError, match=message):
        build()
