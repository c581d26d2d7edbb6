import re
from datetime import date, timedelta

import openpyxl
import pytest

from easylocal import InputError
from problems.msd import Employee, Wish, read_staff
from tests.msd.rostering.samples import week

MARCH = week(14, first="2027-03-01")


@pytest.fixture
def read(tmp_path):
    def read(text, instance=MARCH, notes=None, **options):
        (tmp_path / "staff.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        on_note = pytest.fail if notes is None else notes.append
        return read_staff(tmp_path / "staff.csv", instance, on_note=on_note, **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        'Name,Min hours,Max hours,Unavailable\nAnn Lee,20,37.5,"Mon, Tue"\nBob,,,\n',
        "Team 3\n\nNAME;min_hours;Maximum hours per week;Days off\n"
        "Ann Lee;20,0;37,5;Mo, Di\nBob;;-;none",
        "Employee\tMinHours\tHours (max)\tNot available\nAnn Lee\t20 h\t37:30\tMon/Tue\nBob",
        "First name|Surname|Min. hrs|Max h/week|Unavailable\n"
        "Ann|Lee|20|37h30|Monday to Tuesday\nBob",
        ",Name,Min hours,Max hours,Unavailable,Unavailable 2\n0,Ann Lee,20,37.5,Mon,Tue\n1,Bob,,,,",
        "Name,Min hours,Max hours,Unavailable\r\nAnn Lee,20,37.5,Mon Tue\r\n,,,\r\nBob".encode(
            "utf-16"
        ),
    ],
)
def test_the_spellings_of_a_list(read, text):
    assert read(text, notes=[]) == [Employee("Ann Lee", 20, 37.5, [0, 1, 7, 8]), Employee("Bob")]


def test_a_list_of_names_alone_keeps_spaces_and_commas(read):
    assert [one.name for one in read("Name\nAnn Lee\nSmith, Bob\n=1+1\n007")] == [
        *("Ann Lee", "Smith, Bob", "=1+1", "007")
    ]


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("weekends", [5, 6, 12, 13]),
        ("Sun-Mon", [0, 6, 7, 13]),
        ("2027-03-02; 2027-03-04 to 2027-03-05", [1, 3, 4]),
        ("2027-02-20 - 2027-03-02", [0, 1]),
        ("2027-03-02 2027-03-04", [1, 3]),
        ("2027-03-13..2027-03-20", [12, 13]),
        ("13/03/2027", [12]),
        ("3/13/2027", [12]),
        ("Mar 2, 2027 and Fri", [1, 4, 11]),
        ("3-5 March", [2, 3, 4]),
        ("March 3-5", [2, 3, 4]),
        ("Wed 3 March", [2]),
        ("20 Dec - 2 Mar", [0, 1]),
        ("13.-14.03.2027", [12, 13]),
        ("46449", [2]),
        ("Mon 8 - Fri 12 March", [7, 8, 9, 10, 11]),
        ("Mon 8-12 March", [7, 8, 9, 10, 11]),
        ("Sat 13 & Sun 14 March", [12, 13]),
        ("Mon, 1 Mar 2027", [0]),
        ("Mon, 2 Mar 2027", [0, 1, 7]),
        ("3, 5 March", [2, 4]),
        ("March 3, 10, 12", [2, 9, 11]),
        ("March 3-5, 2027", [2, 3, 4]),
        ("3 March\n12 March", [2, 11]),
        ("3.-5.3.2027", [2, 3, 4]),
        ("from 13 March", [12, 13]),
        ("until 2027-03-02", [0, 1]),
        ("ma, wo", [0, 2, 7, 9]),
        ("samedi, di", [5, 6, 12, 13]),
    ],
)
def test_the_spellings_of_days(read, text, days):
    assert sorted(read(f'Name,Leave\nAnn,"{text}"')[0].leave) == days


def test_the_days_of_an_undated_plan(read):
    assert read("Name,Leave\nAnn,Mon-Wed 2;Wed 1", week(14))[0].leave == {2, 7, 8, 9}
    with pytest.raises(InputError, match="weekdays with a week's number, and without"):
        read("Name,Leave\nAnn,Sat/Sun 2", week(14))
    assert read("Name,Leave\nAnn,Day 2", week(3))[0].leave == {1}
    assert read("Name,Leave\nAnn,2 Mar", week(), first_day="2027-03-01")[0].leave == {1}
    assert read("Name,Leave\nAnn,1 Jan 2027", week(2, names=["31 Dec", "1 Jan"]))[0].leave == {1}
    with pytest.raises(InputError, match=r"the date '2027-03-01' needs dates.*--first-day"):
        read("Name,Leave\nAnn,2027-03-01", week())


def test_the_order_of_day_and_month_is_never_guessed(read):
    text = "Name,Leave\nAnn,02/03/2027"
    with pytest.raises(InputError, match="line 2: the dates of Ann can be read in two ways"):
        read(text)
    assert read(text, date_order="day-first")[0].leave == {1}
    assert read(f"{text}\nBob,13/03/2027")[0].leave == {1}


def test_the_other_columns(read):
    (ann,) = read(
        "Name;Leave from;Leave to;Shift types;Wishes;Max consecutive days;Weekends;Max nights\n"
        'Ann;2027-03-02;2027-03-03;no nights;"Sat, Sun off; early; not Late 2027-03-01";5;no;2'
    )
    wishes = [Wish([5, 6, 12, 13]), Wish(range(14), "Early"), Wish([0], "Late", wanted=False)]
    assert ann == Employee("Ann", 0, None, [], [1, 2], ["Early", "Late"], wishes, 5, 0, 2)


@pytest.mark.parametrize(
    ("text", "wishes"),
    [
        ("Early or Late", [(None, "Early", True), (None, "Late", True)]),
        ("no Night, Late", [(None, "Night", False), (None, "Late", False)]),
        ("no nights or weekends", [(None, "Night", False), ([5, 6], None, True)]),
        ("no Night Sat, Sun", [([5, 6], "Night", False)]),
        ("Fri no Night", [([4], "Night", False)]),
        ("Early/Late Mon", [([0], "Early", True), ([0], "Late", True)]),
        ("Fri off, Sat, Sun earlies", [([4], None, True), ([5, 6], "Early", True)]),
        ("off Mon, Tue, not Wed", [([0, 1], None, True), ([2], None, True)]),
        ("no preference", []),
    ],
)
def test_the_spellings_of_wishes(read, text, wishes):
    (ann,) = read(f'Name,Wishes\nAnn,"{text}"', week())
    assert ann.wishes == tuple(Wish(days or range(7), *rest) for days, *rest in wishes)


def test_the_file_tells_the_language_of_a_weekday(read):
    staff = read("Name;Unavailable\nAnn;So\nBob;Mo, Mi", week())
    assert [one.unavailable for one in staff] == [{6}, {0, 2}]


def test_a_title_is_no_header_and_a_surname_is_part_of_the_name(read):
    assert read("Staff,\nName,Surname\nPage,Turner") == [Employee("Page Turner")]


def test_merged_cells_hold_for_each_row_or_are_a_title(tmp_path):
    book, notes = openpyxl.Workbook(), []
    for row in [["Name", "Unavailable"], ["Day team"], ["Ann", "Mon"], ["Bob"], ["Leavers"]]:
        book.active.append(row)
    book.active.merge_cells("A2:B2")
    book.active.merge_cells("B3:B4")
    book.save(path := tmp_path / "staff.xlsx")
    staff = read_staff(path, week(), on_note=notes.append)
    assert staff[:2] == [Employee("Ann", unavailable=[0]), Employee("Bob", unavailable=[0])]
    assert "Took row 5 ('Leavers') for people with no rules" in notes[0]
    assert "Read no person from row 2 ('Day team')" in notes[1]


def test_what_is_passed_over_is_said(read):
    notes = []
    text = "Name,Phone,Max hours,Leave\nAnn,555,40,2027-04-01\nTotal,,40,\nSource: payroll,,,"
    assert read(text, notes=notes) == [Employee("Ann", max_hours=40)]
    assert [note.partition(": ")[2] for note in notes] == [
        "Read nothing from the column(s) 'Phone'.",
        "Read no person from line 3 ('Total'), line 4 ('Source: payroll').",
        "Passed over 1 date(s) outside the plan: '2027-04-01'.",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Who knows,Max hours\nAnn,3", "it has no column of names"),
        ("Name,Max hours", "there is nobody below the header"),
        (
            "Name,Unavailble\nAnn,Mon",
            "line 1, column 2: 'Unavailble' looks like a rule, but is none",
        ),
        ("Name,Max hours per month\nAnn,160", "'Max hours per month' looks like a rule"),
        ("Name,Hours\nAnn,40", "'Hours' looks like a rule"),
        ("Name,Mon\nAnn,x", "'Mon' looks like a rule"),
        ("Name,Max hours,Max hrs\nAnn,1,2", "line 1, column 3: 'Max hrs' is given twice"),
        ("Name,Unavailable\nAnn,Mon,Tue", "line 2, column 3: 'Tue' stands under no heading"),
        ("Name,Max hours\nAnn,40\nann,20", "line 3: 'ann' is in line 2 too"),
        ("Name,Max hours\n,40", "line 2: it has rules, but no name"),
        ("Name,Max hours\nAnn,80%", "line 2, column 2 (Ann): '80%' is no number of hours"),
        ("Name,Max hours\nAnn,0.8", "0.8 looks like a share of full time"),
        ("Name,Max hours\nAnn,#N/A", "'#N/A' is an error value"),
        ("Name,Max hours\nAnn,-4", "the number of hours a week is -4"),
        (
            "Name,Min hours,Max hours\nAnn,40,20",
            "line 2: Ann: Min hours is 40, and Max hours only 20",
        ),
        ("Name,Unavailable\nAnn,Fri morning", "'fri morning' is no day or range of days"),
        ("Name,Unavailable\nAnn,Fri 14", "'fri 14' is no day"),
        ("Name,Leave\nAnn,2027-02-30", "'2027-02-30' is no date"),
        ("Name,Leave\nAnn,2027-03-05 to 2027-03-02", "or ends before it begins"),
        ("Name,Leave\nAnn,Mon-Fri 8-12 March", "'mon-fri 8-12 march' is no day"),
        ("Name,Leave\nAnn,Tue 8 March", "2027-03-08 is a Monday"),
        ("Name,Leave\nAnn,ma/di", "'ma, di' can be days of several languages"),
        ("Name,Leave,Until\nAnn,3 March,5 March", "'Until' looks like a rule"),
        ("Name,Shift types\nAnn,no Night/Early only", "names both"),
        ("Name,Wishes\nAnn,no Night Sat off", "both a shift type and 'off'"),
        ("Name,Leave days\nAnn,5", "'5' is no day"),
        ("Name,Leave from,Leave to\nAnn,2027-03-05,", "its leave has only one end"),
        ("Name,Leave\nAnn," + "Mon;" * 80, "more than the limit of 280 characters"),
        ("Name,Shift types\nAnn,Erly", "there is no shift type 'erly'. Did you mean 'Early'?"),
        ("Name,Wishes\nAnn,Fri", "'fri' is no wish"),
        ("Name,Max nights\nAnn,1.5", "the limit is 1.5"),
        (
            "Name\n" + "\n".join(f"P{n}" for n in range(5001)),
            "5,001 people are more than the limit",
        ),
        ("Name\nAnn\nformat_version;9", "format_version 9.0 is newer"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_place(read, text, message):
    with pytest.raises(InputError, match=f"staff.csv: .*{re.escape(message)}"):
        read(text)


def test_a_workbook_with_cells_of_dates_and_durations(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Time", "Mon"])
    for title in ("North", "South"):
        sheet = book.create_sheet(title)
        sheet.append(["Name", "Max hours", "Leave"])
        sheet.append([title, timedelta(hours=37.5), date(2027, 3, 2)])
    book.save(path := tmp_path / "staff.xlsx")
    with pytest.raises(InputError, match="several sheets list people: 'North', 'South'"):
        read_staff(path, MARCH)
    assert read_staff(path, MARCH, sheet="south") == [Employee("South", 0, 37.5, leave=[1])]
