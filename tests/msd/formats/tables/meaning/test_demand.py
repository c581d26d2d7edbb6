"""What a table leaves open is said in a note, or asked about. It is never guessed silently."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest

from problems.msd.formats import InputNote, read
from tests.msd.formats.files import (
    DAYS,
    WEEK,
    by_day,
    by_day_and_time,
    grid,
    listing,
    load,
    refusal,
    save,
    turned,
)


def test_a_clean_table_needs_no_note(tmp_path):
    assert load(save(tmp_path, grid()))[1] == ""


def test_opening_hours_are_a_warning_in_python(tmp_path):
    with pytest.warns(InputNote, match="closed hours as zero demand: 00:00-08:00, 18:00-24:00"):
        instance = read(save(tmp_path, grid(hours=range(8, 18))), shift_types="M=08:00/8h")
    assert by_day(instance) == np.pad(WEEK[:, 8:18], ((0, 0), (8, 6))).tolist()


def test_a_partial_last_day_is_filled(tmp_path):
    instance, notes = load(save(tmp_path, by_day_and_time()[:-4]))
    assert instance.demand.tolist() == [*WEEK.ravel()[:-4], 0, 0, 0, 0]
    assert "Sun, is partial: filled it with zero from 20:00" in notes


def test_a_missing_day_and_an_empty_cell_are_named(tmp_path):
    rows = [row for row in by_day_and_time() if row[0] != "Wed"]
    rows[3][2] = ""
    instance, notes = load(save(tmp_path, rows))
    assert by_day(instance)[2:] == [[0] * 24, *WEEK[3:].tolist()]
    assert "Wed 00:00-24:00" in notes
    assert "line 4, column 3" in notes


def test_a_heading_may_cover_several_days(tmp_path):
    instance, _ = load(save(tmp_path, "Zeit;Mo-Fr;Sa;So\n0-12;3;2;1\n12-24;4;0;0"))
    assert [day[11:13] for day in by_day(instance)] == [[3, 4]] * 5 + [[2, 0], [1, 0]]


def test_a_start_with_a_length(tmp_path):
    instance, _ = load(save(tmp_path, "Start,Hours,Staff\n06:00,4,2\n14:00,6,3"))
    assert by_day(instance) == [[0] * 6 + [2] * 4 + [0] * 4 + [3] * 6 + [0] * 4]


def test_a_second_grid_is_not_taken_for_the_next_week(tmp_path):
    beside = [[*row, "", *row] for row in grid()]
    for rows in (beside, [*grid(), ["Site B"], *grid()]):
        assert "both give the demand for Mon 00:00" in refusal(save(tmp_path, rows))


def test_rows_that_run_on_past_midnight_belong_to_the_next_day(tmp_path):
    path = save(tmp_path, grid(hours=[*range(6, 24), *range(6)]))
    instance, notes = load(path)
    assert by_day(instance) == np.hstack([np.roll(WEEK[:, :6], 1, axis=0), WEEK[:, 6:]]).tolist()
    assert "--day-start 00:00" in notes
    assert by_day(load(path, day_start="00:00")[0]) == WEEK.tolist()


def test_times_sorted_as_text_stay_on_their_day(tmp_path):
    instance, _ = load(save(tmp_path, grid(hours=[*range(10, 24), *range(6, 10)])))
    assert [day[6:] for day in by_day(instance)] == WEEK[:, 6:].tolist()


@pytest.mark.parametrize(
    ("days", "cyclic", "expected"), [(7, True, 7), (7, False, 8), (5, True, 6)]
)
def test_the_last_night_wraps_only_a_repeating_week(tmp_path, days, cyclic, expected):
    path = save(tmp_path, [["", *DAYS[:days]], ["22:00-06:00", *range(1, days + 1)]])
    instance, _ = load(path, cyclic=cyclic)
    assert (instance.days, by_day(instance)[days % expected][0]) == (expected, days)


@pytest.mark.parametrize(
    ("change", "before", "after", "hours", "night", "word"),
    [
        (datetime(2026, 3, 29, 1, tzinfo=UTC), 1, 2, 23, [1, 2, 2, 3], "skip"),
        (datetime(2026, 10, 25, 1, tzinfo=UTC), 2, 1, 25, [1, 2, 4, 5], "repeat"),
    ],
)
@pytest.mark.parametrize("pattern", ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S%z"])
def test_daylight_saving(tmp_path, change, before, after, hours, night, word, pattern):
    moments = [change + timedelta(hours=n - 2 - (word == "repeat")) for n in range(hours)]
    local = [
        m.astimezone(timezone(timedelta(hours=after if m >= change else before))) for m in moments
    ]
    rows = [[m.strftime(pattern), n + 1] for n, m in enumerate(local)]
    instance, notes = load(save(tmp_path, rows))
    assert (instance.days, instance.demand[:4].tolist(), instance.demand[-1]) == (1, night, hours)
    assert f"clocks {word} the hour from 02:00" in notes


def test_a_thousand_or_one(tmp_path):
    path = save(tmp_path, "Time;Staff\n00:00-12:00;1.234\n12:00-24:00;2")
    assert "--decimal comma" in refusal(path)
    assert load(path, decimal="comma")[0].demand[0] == 1234
    assert load(path, decimal="point")[0].demand[0] == 2


@pytest.mark.parametrize(
    "rows",
    [
        WEEK[:, 8:18].tolist(),
        WEEK[:, 8:18].T.tolist(),
        [DAYS, *WEEK[:, 8:18].T.tolist()],
        turned([DAYS, *WEEK[:, 8:18].T.tolist()]),
        turned(grid(times=range(-7, 17), corner="Day", hours=range(8, 18))),
        listing(["Day", "Staff"], lambda d, h: [DAYS[d]], WEEK[:, 8:18]),
        listing(["Day", "Period", "Staff"], lambda d, h: [DAYS[d], h + 1], WEEK[:, 8:18]),
    ],
)
def test_no_times_at_all(tmp_path, rows):
    path = save(tmp_path, rows)
    assert "--first-time 08:00 --slot-minutes 60" in refusal(path)
    instance, _ = load(path, first_time="08:00", slot_minutes=60)
    assert by_day(instance) == np.pad(WEEK[:, 8:18], ((0, 0), (8, 6))).tolist()


@pytest.mark.parametrize("numbered", [True, False])
def test_one_long_column(tmp_path, numbered):
    path = save(tmp_path, listing(None, lambda d, h: [24 * d + h + 1] * numbered))
    assert "--slot-minutes" in refusal(path)
    assert by_day(load(path, first_time="0:00", slot_minutes=60)[0]) == WEEK.tolist()


def test_a_square_grid_asks_where_the_days_are(tmp_path):
    path, flags = save(tmp_path, [[5, 7], [4, 3]]), {"first_time": "0:00", "slot_minutes": 720}
    assert "--days-in" in refusal(path, **flags)
    assert by_day(load(path, days_in="columns", shift_types=["A=00:00/12h"], **flags)[0]) == [
        [5, 4],
        [7, 3],
    ]


def test_slots_can_be_split_but_not_joined(tmp_path):
    path = save(tmp_path, listing(["Day", "Time", "Staff"], lambda d, h: [DAYS[d], h + 1]))
    assert by_day(load(path, slot_minutes=30)[0]) == WEEK.repeat(2, axis=1).tolist()
    assert "--start-step" in refusal(path, slot_minutes=120)


def changed(rows, row, column, cell):
    rows[row][column] = cell
    return rows


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (changed(grid(), 3, 2, "n/a"), "line 4, column 3: 'n/a' is not a number"),
        (changed(grid(), 1, 2, "5%"), "line 2, column 3: '5%' is not a number"),
        (changed(grid(), 3, 2, -1), "line 4, column 3: the demand is -1"),
        (changed(grid(), 3, 2, "1e999"), "line 4, column 3: the demand is inf"),
        (changed(grid(), 3, 0, "25:00"), "line 4, column 1: '25:00' is not a time"),
        (changed(grid(), 3, 0, ""), "line 4, column 1: '' is not a time"),
        (changed(grid(), 3, 0, "02:07"), "02:07 is 67 minutes after"),
        (changed(grid(), 3, 0, "03:00"), "line 4, column 2 and line 5, column 2 both give"),
        (changed(grid(), 0, 4, "Thrusday"), "'Thrusday' is not a day"),
        (changed(grid(), 0, 7, "Holiday"), "'Holiday' is not a day"),
        (changed(grid(), 0, 4, "Mon"), "both give the demand for Mon 00:00"),
        (changed(by_day_and_time(), 1, 0, "Mnday"), "line 2, column 1: 'Mnday' is not a day"),
        (changed(by_day_and_time()[1:], 0, 1, "00:0x"), "line 1, column 2: '00:0x' is not a time"),
        (grid(days=[f"2026-02-{d}" for d in range(24, 31)]), "'2026-02-29' is not a date"),
        (grid(days=[*(f"2026-02-1{d}" for d in range(6)), "2062-02-16"]), "days after"),
        ("Time,Staff\n06:00,2,5\n07:00,3,5\n08:00,1,5", "decimal comma"),
        ("Time,Staff\n06:00,2\n07:00,3,5\n08:00,1", "decimal comma"),
        ("Time,Staff\n11:00,2\n12:00,3\n1:00,1\n2:00,1", "Add AM and PM"),
        ("Time,Staff\n6:00,2\n8:00,5\n9:00,7\n10:00,9\n14:00,7\n17:00,5", "ranges like"),
        ("Time Mon Tue\n06:00 1 2\n07:00 3\n08:00 1 2", "line 3: '07:00 3' has 2 values"),
        ('Time,Staff\n"06:00,1\n' + "07:00,1\n" * 9, "line 2: a quotation mark"),
        ("Time,Staff\n6:00,2\n7:00,1\nMo-Fr\n6:00,5\n7:00,3", "line 2: its day is not named"),
        ("Time,Staff\n", "no numbers"),
        (" \n", "is empty"),
        (b"\x89PNG\0\0\0\1 and so on", "neither text nor a workbook"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, content, message):
    assert message in refusal(save(tmp_path, content))


def test_without_shift_types_there_is_a_line_to_paste(tmp_path):
    path = save(tmp_path, grid())
    line = refusal(path, shift_types=()).splitlines()[-1]
    assert len(load(path, shift_types=line.split()[1::2])[0].shift_types) == 4
