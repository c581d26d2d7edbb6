import json
import shutil
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from icalendar import Calendar

from easylocal import InputError
from problems import msd
from problems.msd import BreakGroup, Employee, Plan, RosterReport, StaffedShift
from problems.msd.cli import main
from tests.msd.rostering.samples import EARLY, week

SAMPLES = Path(__file__).with_name("saved")
NAMES = ["=1+1", "<script>x</script>", "../../up", "CON", "Zoë; a, b", "zoë a b", "[red]\x1b[2J"]


@pytest.fixture(scope="module")
def outcomes():
    groups = [BreakGroup(day, 2, {"Tea 1": 120, "Lunch": 240}) for day in range(7)]
    plan = Plan([StaffedShift(*EARLY, [3] * 7, groups), StaffedShift("Night", 1440, 480, [1] * 7)])
    staff = [Employee(name, max_hours=32) for name in NAMES]
    options = {"first_day": "2027-03-01", "max_evaluations": 50_000}
    first = msd.roster(week(), plan, staff, **options)
    days = [day for day, duty in enumerate(first.roster.rows["CON"]) if duty][1:3]
    return first, msd.roster(
        week(), plan, staff, start=first.roster, absent={"CON": days}, **options
    )


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ".csv"])
def test_a_saved_roster_is_read_back_whole(outcomes, tmp_path, suffix):
    roster = outcomes[1].roster
    RosterReport(outcomes[1]).save(tmp_path / f"roster{suffix}")
    read = msd.read_roster(tmp_path / f"roster{suffix}", week())
    assert {name: tuple(row) for name, row in read.rows.items()} == roster.rows
    assert (read.first_day, read.absent, read.revision) == (roster.first_day, roster.absent, 1)


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ".csv"])
def test_rosters_of_version_1_open(suffix):
    roster = msd.read_roster(SAMPLES / f"roster-v1{suffix}", week())
    assert roster.rows["Ann"][:2] == [("Early", 360, 480, (("Lunch", 240),)), None]
    assert (str(roster.first_day), roster.absent, roster.revision) == (
        "2027-03-01",
        {"Ann": [1]},
        1,
    )


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        (".json", '"format_version": 1', '"format_version": 2', "format_version 2 is newer"),
        (".json", '"minutes": 480', '"minutes": "8h"', "rows.Ann: minutes is '8h'"),
        (".json", '"rows"', '"lines"', "rows is missing"),
        (".csv", "format_version,1", "format_version,2", "format_version 2.0 is newer"),
        (
            ".csv",
            "Name,Mon",
            "Name,Sun",
            "line 1: its 7 days from 'sun' are not the plan's 7 from 'Mon'",
        ),
        (".csv", "absent", "ill?", "column 3: 'ill\\?' is no duty"),
    ],
)
def test_a_damaged_roster_is_refused(tmp_path, suffix, old, new, message):
    path = tmp_path / f"roster{suffix}"
    path.write_text((SAMPLES / f"roster-v1{suffix}").read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        msd.read_roster(path, week())


def test_a_roster_that_a_spreadsheet_program_saved_again(tmp_path):
    (path := tmp_path / "roster.csv").write_text(
        "Name;Hours;03/02/2027;03/01/2027\nAnn;8;;6:00 - 14:00\n\n"
        "format_version;1\nfirst_day;3/1/27"
    )
    roster = msd.read_roster(path, week(2, first="2027-03-01"))
    assert (roster.rows, roster.first_day.month) == ({"Ann": [("", 360, 480, ()), None]}, 3)


def test_names_stay_text_in_the_page_the_workbook_and_file_names(outcomes, tmp_path):
    report = RosterReport(outcomes[1])
    assert "<script>" not in report.html()
    assert "&lt;script&gt;x" in report.html()
    report.save(tmp_path / "roster.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "roster.xlsx")
    assert sheets["Roster"]["A2"].value == "=1+1"
    assert "f" not in {cell.data_type for sheet in sheets for row in sheet for cell in row}
    (tmp_path / "calendars").mkdir()
    report.save(tmp_path / "calendars" / "{name}.ics")
    assert {path.stem for path in tmp_path.glob("calendars/*")} == {
        *("1-1", "script-x-script", "up", "CON-2", "Zoë-a-b", "zoë-a-b-2", "red-2J")
    }


def test_a_calendar_has_each_duty_and_a_later_one_cancels_what_fell_away(outcomes):
    first, second = (Calendar.from_ical(RosterReport(o).calendar("CON")).events for o in outcomes)
    duties = [(day, duty) for day, duty in enumerate(outcomes[0].roster.rows["CON"]) if duty]
    for event, (day, duty) in zip(first, duties, strict=True):
        assert (event.start - datetime(2027, 3, 1 + day)).total_seconds() == 60 * duty.start
        assert (event.end - event.start).total_seconds() == 60 * duty.minutes
        assert ("Lunch 10:00" in event["description"]) == bool(duty.breaks)
    later = {event["uid"]: (event["status"], event["sequence"]) for event in second}
    assert [later[event["uid"]] for event in first[:3]] == [
        ("CONFIRMED", 1),
        *[("CANCELLED", 1)] * 2,
    ]


def run(*words):
    return CliRunner().invoke(main, [*map(str, words)])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("init")
    run("solve", "demand.xlsx", "--target=240", "-o", "plan.json")
    return tmp_path


def roster(*words):
    return run("roster", "demand.xlsx", "plan.json", "--max-evaluations=200000", *words)


def test_the_workbook_of_init_gives_a_roster_and_an_illness_a_new_one(folder):
    first = roster("-o", "roster.xlsx", "-o", "roster.ics", "--first-day", "2027-03-01")
    assert first.exit_code == 0
    assert first.stdout.endswith("14 people have 58 duties, and none stays open.\n")
    assert len(list(folder.glob("roster-*.ics"))) == 14
    before = msd.read_roster("roster.xlsx", msd.read("demand.xlsx", on_note=print))
    second = json.loads(
        roster("--start", "roster.xlsx", "--absent", "ben=5 Mar to 7 Mar", "--json").stdout
    )
    assert second["rows"]["Ben"][4:] == [None] * 3
    assert min(change["day"] for change in second["changes"]) >= 4
    assert second["first_day"] == str(before.first_day)


def test_the_shift_types_of_a_plan_need_not_be_given_again(folder):
    Path("bare.csv").write_text("Time,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n08:00-09:00,1,1,1,1,1,1,1")
    words = "bare.csv", "plan.json", "--staff", "demand.xlsx", "--max-evaluations=200000"
    assert run("roster", *words).stdout.endswith("58 duties, and none stays open.\n")


def test_open_duties_and_too_few_hours_at_the_command(folder):
    Path("few.csv").write_text("Name,Max hours\n[red]Ann\x1b,40\nBob,40")
    few = roster("--staff", "few.csv")
    assert few.exit_code == 0
    assert "[red]Ann" in few.stdout
    assert "\x1b" not in few.stdout
    assert "With 10 more people of up to 40 hours a week" in few.stdout
    Path("many.csv").write_text("Name,Min hours\n" + "\n".join(f"P{n},40" for n in range(13)))
    many = roster("--staff", "many.csv", "--json")
    assert many.exit_code == 1
    assert "Min hours add up to 520, and the plan has 464" in many.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-o", "a.ics"], "a.ics: a calendar needs dates"),
        (["-o", "a.png"], "the name's ending '.png' is no format"),
        (["--start", "r.json", "-o", "r.json"], "would overwrite the input"),
        (["--absent", "Benn=Mon"], "'Benn' is not on the staff list. Did you mean 'Ben'?"),
        (["--absent", "Ben"], "write it like Ann=Wed-Fri"),
        (["--absent", "Ben=someday"], "'someday' is no day"),
        (["--absent", "Ben=Sat-Tue"], "that passes the plan's last day, Sun"),
        (["--from", "Wed"], "Name that with --start"),
    ],
)
def test_a_wrong_command_is_refused_before_the_search(folder, words, message):
    shutil.copy(SAMPLES / "roster-v1.json", "r.json")
    refused = roster(*words)
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert message in refused.stderr
