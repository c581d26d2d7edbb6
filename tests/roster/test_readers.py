import math
import re
from pathlib import Path

import pytest

from easylocal import InputError
from problems.roster import Cover, Instance, Person, Request, Rosterer, Shift, Total, read

EXAMPLE = Path(__file__).parents[2] / "examples" / "roster.toml"

TEXT = """\
# A comment
SECTION_HORIZON
7

SECTION_SHIFTS
E,480,
L,600,E|L

SECTION_STAFF
A,E=7|L=2,2400,960,5,2,1,1
B,E=0|L=7,1200,0,4,1,2,0

SECTION_DAYS_OFF
A,3,4
B,

SECTION_SHIFT_ON_REQUESTS
A,0,E,2

SECTION_SHIFT_OFF_REQUESTS
B,6,L,3

SECTION_COVER
0,E,1,100,1
1,L,-0,50,2
"""
INSTANCE = Instance(
    7,
    [Shift("E", 480), Shift("L", 600)],
    [
        Person("A", {"E": 7, "L": 2}, 960, 2400, 2, 5, 1, 1, [3, 4], [Request(0, "E", 2)]),
        Person("B", {"E": 0, "L": 7}, 0, 1200, 1, 4, 2, 0, [], [Request(6, "L", 3, False)]),
    ],
    [Cover(0, "E", 1), Cover(1, "L", 0, 50, 2)],
    [("L", "E"), ("L", "L")],
)


def read_as(tmp_path, text, name="instance.txt"):
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return read(tmp_path / name)


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.replace(",", " , ").replace("|", " | "),
        TEXT.replace("\n", ",,,\n"),
        TEXT.replace("A,3,4", "A,3\nA,4"),
    ],
)
def test_the_text_format(tmp_path, text):
    assert read_as(tmp_path, text) == INSTANCE


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("E|L\n", "E|X\n", "line 7: there is no shift 'X'"),
        ("E=7|L=2", "E=7|E=2", "line 10: the most shifts are 'E=7|E=2'"),
        ("2400,960,5,2,1,1", "2400,960,5,2,1", "line 10: 'A,E=7|L=2,2400,960,5,2,1' has 7 value"),
        ("2400", "-5", "line 10: '-5' stands for most minutes"),
        ("A,3,4", "A,3,7", "line 14: there is no day 7. Use 0 to 6."),
        ("A,0,E,2", "Z,0,E,2", "line 18: there is no employee 'Z'"),
        ("SECTION_COVER", "SECTION_COVR", "line 23: there is no section 'COVR'. Did you mean"),
        ("# A comment", "A comment", "line 1: 'A comment' stands before the first section"),
        ("0,E,1,100,1\n1,L,-0,50,2\n", "", "SECTION_COVER is missing or empty"),
        ("1,L,-0", "0,E,0", "2 covers are given for day and shift (0, 'E')"),
        ("\n7\n", "\n99999\n", "there are 99,999 days. A roster takes 1 to 1,100."),
    ],
)
def test_a_fault_in_the_text_is_named_with_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=re.escape(f"instance.txt: {message}")):
        read_as(tmp_path, TEXT.replace(old, new))


def test_the_toml_form():
    instance = read(EXAMPLE)
    people = {person.name: person for person in instance.people}
    assert (people["Dora"].max_minutes, people["Dora"].max_run) == (2400, 5)
    assert people["Fay"].requests == (Request(5, "Night", math.inf, wanted=False),)
    assert people["Gus"].totals == (
        Total("nights", "shifts", ["Night"], None, 0, None, (0, 3), 2, True),
    )
    assert {Cover(12, "Early", 1), Cover(7, "Early", 2), Cover(3, "Night", 1, 200)} < {
        *instance.cover
    }
    assert ("Night", "-", "Early") in instance.forbidden


def test_lists_and_tables_of_a_person_add_to_those_of_everyone(tmp_path):
    text = EXAMPLE.read_text().replace("[everyone]", "[everyone]\ndays_off=[6]\nmax_shifts.Late=3")
    ada, ben, *_ = read_as(tmp_path, text, "ward.toml").people
    assert (ada.days_off, ben.max_shifts) == ((0, 1, 6), {"Late": 3, "Night": 0})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format_version = 1", "format_version = 2", "format_version 2 is newer"),
        ("max_run = 5", "max_runs = 5", "everyone: there is no key 'max_runs'. Did you mean"),
        ("days_off = [0, 1]", "days_off = 1", "people.Ada: days_off is '1'. Give a list"),
        ("days_off = [0, 1]", "days_off = [14]", "Ada: there is no day 14"),
        ("days_off = [0, 1]", 'days_off = ["Mon"]', "Ada: a day off is 'Mon'"),
        ("[2, 2, 2, 2, 2, 1, 1]", "[2, 2]", "shifts.Early: needed has 2 numbers"),
        ("under = 200", "under = -1", "the cover of shift Night on day 0: under is -1"),
        ("{ day = 8, ", "{ ", "people.Cem: requests: the key 'day' is missing"),
        (
            "wanted = [0, 3]",
            "wanted = [3, 0]",
            "everyone: totals: total 'nights': wanted is [3, 0]",
        ),
        ('"-", "Early"]', '"Late", "Early"]', "the forbidden sequence Night Late Early: Give two"),
        ("days = 14", 'days = 14\nfirst_weekday = "x"', "first_weekday is 'x'"),
        ("days = 14", 'days = 14\ncyclic = "no"', "cyclic is 'no'. Give true or false."),
    ],
)
def test_a_fault_in_toml_is_named_with_its_key(tmp_path, old, new, message):
    with pytest.raises(InputError, match=re.escape(f"ward.toml: {message}")):
        read_as(tmp_path, EXAMPLE.read_text().replace(old, new), "ward.toml")


def test_too_many_cases_of_runs_and_successions_are_refused():
    shifts = [Shift(f"S{n}", 480) for n in range(100)]
    forbidden = [(shift.name, shift.name) for shift in shifts]
    with pytest.raises(InputError, match="over 2,000,000 cases"):
        Rosterer(Instance(1000, shifts, [Person("A", max_run=900)], [], forbidden))
