from dataclasses import replace
from datetime import time, timedelta

import pytest

from easylocal.errors import InputError
from problems.msd.formats import read, read_plan
from problems.msd.model.outcome import Outcome
from problems.msd.model.plan import Plan, StaffedShift
from problems.msd.report import Report
from tests.msd.formats.files import DATES, DAYS, SAMPLES, as_csv, save

HEADER = ["Type", "Start", "End", "Hours", *DAYS]
EARLY = ["E", "06:00", "14:00", 8, 2, 3, 4, 5, 6, 7, 8]
NIGHT = ["N", "24:00", "08:00", 8, 1, 1, 1, 1, 1, 1, 0]
PLAN = Plan([StaffedShift("E", 360, 480, EARLY[4:]), StaffedShift("N", 1440, 480, NIGHT[4:])])


@pytest.fixture
def instance():
    return read(SAMPLES / "week.toml", on_note=print)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_the_stored_samples_still_read(instance, suffix):
    assert read_plan(SAMPLES / f"plan{suffix}", instance) == PLAN


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_what_is_written_reads_back(tmp_path, instance, suffix):
    instance = replace(instance, day_names=["=1+1", "Total", "Start", "-", "5", "<b>", "Sun"])
    plan = Plan([replace(PLAN.shifts[0], type="=E"), replace(PLAN.shifts[1], type="Total")])
    Report(Outcome(instance, plan)).save(tmp_path / f"plan{suffix}")
    assert read_plan(tmp_path / f"plan{suffix}", instance) == plan


@pytest.mark.parametrize(
    "content",
    [
        as_csv([HEADER, ["E", "6:00:00 AM", "2:00:00 PM", "8,0", *EARLY[4:]], NIGHT], ";"),
        as_csv([HEADER, EARLY, ["N", "24:00:00", "", 8, *NIGHT[4:-1], ""]], "\t").encode("utf-16"),
        as_csv([HEADER, EARLY, [""], NIGHT], " "),
        [["Draft 2"], [], [*HEADER, "Total", "Remark"], [*EARLY, 35, "ok"], [], NIGHT, ["Checked"]],
        [[*row[:4], *row[:3:-1]] for row in (HEADER, EARLY, NIGHT)],
        [row[::-1] for row in (HEADER, EARLY, NIGHT)],
        [[*HEADER[:4], *DATES], EARLY, NIGHT],
        [[*row[:4], *row[6:], *row[4:6]] for row in ([*HEADER[:4], *DATES], EARLY, NIGHT)],
        {"Notes": [["a"]], "Mine": [HEADER, EARLY, ["N", timedelta(1), time(8), *NIGHT[3:]]]},
    ],
)
def test_a_plan_as_spreadsheets_resave_it(tmp_path, instance, content):
    assert read_plan(save(tmp_path, content), instance) == PLAN


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ([HEADER, ["E", "07:00", *EARLY[2:]]], "line 2: .* lasts 7h by End but 8h by Hours"),
        ([HEADER, ["E", "", *EARLY[2:]]], "line 2: '' is not a time"),
        ([HEADER, ["E", "06:30", "", *EARLY[3:]]], "does not fit the demand's 60-minute slots"),
        ([HEADER, [*EARLY[:-1], 1.5]], "line 2, column 11: the staff is 1.5"),
        ([HEADER[:-1], EARLY[:-1]], "has 6 days, but the demand has 7"),
        ([HEADER, EARLY, ["format_version", 3]], "newer"),
        ([["Time", "Staff"], ["06:00", 1]], "no header"),
        ('{"format_version": 3, "shifts": []}', "newer"),
        ('{"shifts": [{"start": "6:00", "minutes": 60, "staff": [1]}]}', "staff for 1 days"),
        ('{"shifts": [{"start": "6:00", "minutes": 60, "staff": [true]}]}', "staff is True"),
        ('{"shifts": [{"start": "6:00", "staff": []}]}', r"shifts\[0\]: minutes is missing"),
        ('{"shifts": [', "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_faulty_plan(tmp_path, instance, content, message):
    with pytest.raises(InputError, match=message):
        read_plan(save(tmp_path, content), instance)
