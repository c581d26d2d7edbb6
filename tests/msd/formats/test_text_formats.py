"""DBAI text, MiniZinc data and TOML, and the stored sample of every format."""

import json
import subprocess
import sys
from dataclasses import replace

import pytest

from easylocal.errors import InputError
from problems.msd.formats import files_of, read, read_plan, write_instance
from problems.msd.model.instance import Instance
from problems.msd.model.objective import score
from problems.msd.model.plan import Plan
from problems.msd.model.rules import Duties, Rules, Weights
from problems.msd.model.shifts import Shift, ShiftType
from tests.msd.formats.files import SAMPLES, WEEK, by_day, grid, load, refusal, save

DEMAND = [[1] * 6 + [day + 2] * 8 + [2] * 8 + [1] * 2 for day in range(7)]
WINDOWS = [(360, 480, 420, 540), (780, 900, 420, 540), (1320, 1440, 480, 480)]


def windows(instance):
    return [
        (kind.earliest_start, kind.latest_start, kind.min_minutes, kind.max_minutes)
        for kind in instance.shift_types
    ]


def sample(suffix):
    return (SAMPLES / f"week{suffix}").read_text("utf-8")


@pytest.mark.parametrize("suffix", [".txt", ".dzn", ".toml", ".csv", ".xlsx", ".xls", ".ods"])
def test_the_stored_samples_still_read(suffix):
    instance, _ = load(SAMPLES / f"week{suffix}", shift_types=())
    assert (by_day(instance), windows(instance)) == (DEMAND, WINDOWS)
    assert (instance.weights, instance.cyclic) == (Weights(2, 1.5, 90), True)


@pytest.mark.parametrize("suffix", [".txt", ".dzn", ".toml"])
@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
        lambda text: text.replace(" ", "\u00a0").encode("cp1252"),
        lambda text: text.replace("\n", " \t\n\n  "),
    ],
)
def test_text_formats_read_however_they_are_saved(tmp_path, suffix, resave):
    instance, _ = load(save(tmp_path, resave(sample(suffix)), "no-suffix"), shift_types=())
    assert (by_day(instance), windows(instance)) == (DEMAND, WINDOWS)


def test_dbai_as_people_edit_it(tmp_path):
    text = "Week 3\n" + sample(".txt").upper().replace("1.5", "1,5").replace(" 1 1 1 ", " 1 1\n1 ")
    text = text.replace("EARLY 7:0", "Early shift 7:00 AM")
    instance, _ = load(save(tmp_path, text), shift_types=())
    assert (by_day(instance), windows(instance), instance.weights.excess) == (DEMAND, WINDOWS, 1.5)


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        (".txt", "\n60\n", "\n50\n", "line 2: slots of 50 minutes do not divide a day"),
        (".txt", "\nyes", "\nmaybe", "line 8: the cyclic flag is 'maybe'"),
        (".txt", "\n1 1 ", "\n1 ", "has 167 values, but 7 days of 60-minute slots need 168"),
        (".txt", "\n1 1 ", "\n1 x ", "line 11: the demand: 'x' is not a number"),
        (".txt", "\n1 1 ", "\n1 -1 ", "value 2: the demand is -1"),
        (".txt", "7:0", "7:30", "multiples of the 60-minute slot"),
        (".txt", "\n3\n", "\n4\n", "'4 5' is not a shift type"),
        (".txt", "\n90\n", "\n", "without the weight of shifts"),
        (".txt", "\n90\n", "\n90\n5\n", "follows the last weight"),
        (".dzn", "days = 7;", "days = 7", "line 3: 'days = 7"),
        (".dzn", "weightOverCover", "weightOvercovr", "Did you mean 'weightOverCover'?"),
        (".dzn", "[6, 13, 22]", "[6, 13]", "minStart: it has 2 values. Give 3"),
        (".dzn", "days = 7;", "", "days is missing"),
        (".toml", "format_version = 1", "format_version = 3", "newer than this release"),
        (".toml", "[weights]", "[weight]", "Did you mean 'weights'?"),
        (".toml", "shift = 90", "shift = '90'", "the shift weight is '90'"),
        (".toml", "shift = 90", "shift = ", "line"),
        (".toml", "[2, 3, ", "[3, ", "'06:00-14:00' has 6 numbers. Give 7"),
        (".toml", '"14:00-22', '"13:00-22', "both give the demand for Mon 13:00"),
    ],
)
def test_a_broken_file_names_the_place(tmp_path, suffix, old, new, message):
    assert old in sample(suffix)
    assert message in refusal(save(tmp_path, sample(suffix).replace(old, new, 1), f"a{suffix}"))


@pytest.mark.parametrize("suffix", [".txt", ".dzn"])
def test_duties_are_off_unless_asked_for(suffix):
    path = SAMPLES / f"week{suffix}"
    instance, notes = load(path)
    assert (instance.rules.duties, "--duties counts it" in notes) == (None, True)
    assert load(path, duties=True)[0].rules.duties == Duties(4, 5, 38.5, 1000)
    assert load(path, duties="weight=7")[0].rules.duties == Duties(4, 5, 38.5, 7)


def test_toml_points_to_the_demand(tmp_path):
    table = save(tmp_path, {"North": grid(hours=[5, 6]), "South": grid()})
    text = """
        demand = { file = "demand.xlsx", sheet = "South" }
        shift_types.M = { starts = "06:00", lengths = "7h-9h", days = ["Sat-Mon"] }
        rules = { max_shifts = 3, forbidden = ["06:00/7h"] }
    """
    path = save(tmp_path, text, "site.toml")
    instance, _ = load(path, shift_types=(), rules=Rules(max_shifts=2, forbidden=["6:00-15:00"]))
    assert (by_day(instance), instance.shift_types[0].days) == (WEEK.tolist(), (0, 5, 6))
    assert instance.rules == Rules(2, forbidden=(Shift(360, 420), Shift(360, 540)))
    assert load(path, sheet="North")[0].demand.sum() == WEEK[:, 5:7].sum()
    assert (files_of(path), files_of(table)) == ([path, table], [table])
    assert "TOML file too" in refusal(save(tmp_path, 'demand.file = "a.toml"', "a.toml"))


def test_toml_holds_all_of_an_instance(tmp_path):
    types = [ShiftType('=1+1 "é"', 1320, 1560, 450, 540, (0, 6)), "All=00:00-24:00/4h-8h"]
    rules = Rules(5, ["06:00/8h"], ["07:00/4h"], 60, 60, True, Duties(4, 5, 38.5, 10))
    instance = Instance(WEEK, 60, types, Weights(2, 0.5, 0), False, rules, "ABCDEFG", "<a>\n")
    write_instance(instance, tmp_path / "a.toml")
    assert load(tmp_path / "a.toml", shift_types=())[0] == instance
    with pytest.raises(InputError, match="cannot hold rules"):
        write_instance(instance, tmp_path / "a.txt")


def test_dbai_is_written_as_it_is_read(tmp_path):
    instance, _ = load(SAMPLES / "week.txt", shift_types=(), duties=True, cyclic=False)
    write_instance(instance, tmp_path / "week.txt")
    assert read(tmp_path / "week.txt", duties=True) == instance


def test_a_missing_file_and_a_flag_that_does_not_apply():
    assert "Did you mean 'week.toml'?" in refusal(SAMPLES / "weak.toml")
    assert "cannot be read" in refusal(SAMPLES)
    assert "--sheet does not apply" in refusal(SAMPLES / "week.txt", sheet="A")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: b"1" * (64 * 2**20 + 1), "limit of 64 MiB"),
        (lambda: "1\n" * 3_000_000, "lines are more than the limit"),
        (lambda: "1," * 11_000_000, "cells are more than the limit"),
        (lambda: "1," * 100_000 + "\n1,1" * 1000, "cells are more than the limit"),
        (lambda: "1\n3000\nyes\n1", "slots are more than the limit"),
        (lambda: "Time,Staff\n00:00,1\n01:00,1000001", "limit of 1,000,000"),
    ],
)
def test_limits(tmp_path, content, message):
    assert message in refusal(save(tmp_path, content()))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("airline-checkin.csv", (30, 9, 1452)),
        ("recovery-ward.dmd", (30, 7, 3200)),
        ("hourly-week.csv", (60, 7, 1967)),
    ],
)
def test_published_curves(data, name, expected):
    instance, _ = load(data / "demand" / name)
    assert (instance.slot_minutes, instance.days, instance.demand.sum()) == expected


def test_published_curves_that_leave_a_question(data):
    assert "'call_volume', 'aht'" in refusal(data / "demand" / "call-volumes.csv")
    assert "--first-time" in refusal(data / "demand" / "bare-grid.csv")


def test_public_instances_agree_with_the_independent_checker(data, tmp_path):
    files = sorted((data / "msd").glob("set*/*"))
    instances = [load(path, shift_types=())[0] for path in files]
    assert len(instances) == 93
    for path, instance in list(zip(files, instances, strict=True))[::10]:
        every = range(len(instance.candidates))
        plan = Plan.from_staffing(
            instance, {c: [(c + d) % 2 for d in range(instance.days)] for c in every}
        )
        rows = [{**r, "staff": s.staff} for r, s in zip(plan.records(), plan, strict=True)]
        written = save(tmp_path, json.dumps({"shifts": rows}), "plan.json")
        assert read_plan(written, instance) == plan
        checked = subprocess.check_output(
            [sys.executable, data.parent / "check_plan.py", path, written]
        )
        assert float(checked) == score(instance, plan).cost


def test_minizinc_copies_equal_their_originals(data):
    originals = [load(path, shift_types=())[0] for path in (data / "msd").glob("set[123]/*")]
    for path in (data / "msd" / "dzn").iterdir():
        copy, _ = load(path, shift_types=())
        [twin, *_] = [other for other in originals if by_day(other) == by_day(copy)]
        assert windows(copy) == windows(twin)
        assert replace(copy, shift_types=twin.shift_types, name=twin.name) == twin
