import json
from pathlib import Path

import openpyxl
import pytest

from easylocal.cli import main
from problems.msd import Rules, read, read_plan, write_instance
from tests.msd.cli.running import QUICK, TABLE_1, CliRunner, msd, msd_json, refusal

CALLS = TABLE_1.with_name("calls.toml")
RULES = "--break '=Lunch=3h-5h/1h' --break Tea=1h-2h/1h/9h --max-workers 20 --max-workers N=3"


def test_a_saved_plan_keeps_its_breaks_in_every_format(folder):
    solved = msd_json(f"solve week.toml {RULES} {QUICK} -o p.json -o p.csv -o p.xlsx -o p.html")
    assert solved["format_version"] == 2
    assert "format_version,2" in Path("p.csv").read_text(encoding="utf-8-sig")
    assert all(shift["breaks"] for shift in solved["shifts"])
    assert "<h2>Breaks</h2>" in Path("p.html").read_text(encoding="utf-8")
    for name in ("p.json", "p.csv", "p.xlsx"):
        assert msd_json(f"check week.toml {name} {RULES}")["shifts"] == solved["shifts"]
        started = msd_json(f"solve week.toml {RULES} --start {name} --solver greedy")
        assert started["shifts"] == solved["shifts"]
    assert "which no rule gives it" in msd("check week.toml p.json", exit_code=1).stderr


def test_a_planner_moves_a_break_in_the_workbook(folder):
    msd(f"solve week.toml --break Lunch=3h-5h/1h {QUICK} -o p.xlsx")
    book = openpyxl.load_workbook("p.xlsx")
    book["Breaks"]["D2"] = book["Breaks"]["B2"].value[:5]
    book.save("p.xlsx")
    assert "0m after its start" in msd("check week.toml p.xlsx --break Lunch=3h-5h/1h", 1).stderr
    book["Breaks"]["B2"] = "01:00-02:00"
    book.save("p.xlsx")
    assert "sheet 'Breaks': row 2: the plan has no shift" in refusal("check week.toml p.xlsx")


def test_names_and_totals_among_the_breaks_are_passed_over(folder):
    rule = "--break Lunch=3h-5h/1h"
    solved = msd_json(f"solve week.toml {rule} {QUICK} -o p.xlsx")
    book = openpyxl.load_workbook("p.xlsx")
    book["Breaks"]["E1"], book["Breaks"]["E2"] = "Who", "Ann, Bo"
    book["Breaks"].append(["Total", None, 99])
    book.save("p.xlsx")
    assert msd_json(f"check week.toml p.xlsx {rule}")["shifts"] == solved["shifts"]


def test_without_the_new_rules_files_keep_their_version(folder):
    assert msd_json(f"solve week.toml {QUICK}")["format_version"] == 1
    assert "breaks" not in msd_json("show week.toml")["rules"]
    Path("p.json").write_text('{"format_version": 3, "shifts": []}')
    assert "newer than this release reads" in refusal("check week.toml p.json")


def test_the_rules_are_shown_and_stored(folder):
    flags = f"{RULES} --max-hours 900.5 --open 00:00-24:00/Mon-Fri,Sun"
    assert (
        "Tea: 1h off, starting 1h-2h into a shift of 9h." in msd(f"show week.toml {flags}").stdout
    )
    listed = msd_json(f"show week.toml {flags}")["rules"]
    rules = Rules(**{key: listed[key] for key in ("breaks", "max_workers", "max_hours", "open")})
    write_instance(instance := read("week.toml", rules=rules), "more.toml")
    assert read("more.toml") == instance
    amended = msd_json("show more.toml --break Tea=2h/1h/9h --max-workers 19 --open 00:00-24:00")
    assert amended["rules"] == listed | {
        "breaks": ["=Lunch=3h-5h/60m", "Tea=2h/60m/9h"],
        "max_workers": ["19", "N=3"],
        "open": ["00:00-24:00"],
    }


def test_the_report_names_the_rule_behind_a_shortage(folder):
    out = msd(f"solve week.toml --max-workers 12 --open 06:00-24:00 {QUICK}").stdout
    assert "of shortage are due to the opening hours 06:00-24:00: Mon 00:00-06:00" in out
    assert "of shortage are due to the limit of 12 workers a day" in out


def test_every_example_in_the_workbook_and_the_toml_file_works(folder):
    msd("init")
    book = openpyxl.load_workbook("demand.xlsx")
    for name, value, example, _ in book["Options"].iter_rows(min_row=4):
        value.value = example.value if name.value != "Per worker" else None
    book.save("demand.xlsx")
    shown = msd_json("show demand.xlsx")
    assert (len(shown["rules"]["breaks"]), shown["rules"]["max_hours"]) == (2, 500)
    assert shown["volumes"][9] == 7 > shown["demand"][9]
    book["Options"]["B4"] = "Lunch"
    book.save("demand.xlsx")
    assert "sheet 'Options': cell B4: break 'Lunch'" in refusal("show demand.xlsx")

    text = Path("example.toml").read_text()
    for key in ("breaks", "max_workers", "max_hours", "open"):
        text = text.replace(f"# {key} =", f"{key} =")
    Path("example.toml").write_text(text)
    assert msd_json("show example.toml")["rules"]["open"] == shown["rules"]["open"]


def test_from_calls_to_service_levels(folder):
    done = msd(f"solve {CALLS} --max-evaluations 100000 -o p.html -o p.xlsx -o p.json")
    service = json.loads(Path("p.json").read_text())["service"]
    assert 0.6 < service["service_level"] < 1
    for text in (done.stdout, Path("p.html").read_text(encoding="utf-8")):
        assert "Erlang takes each slot as a steady state" in text
    [headings, *rows] = openpyxl.load_workbook("p.xlsx")["Coverage"].values
    levels = [row[headings.index("Service level")] for row in rows]
    assert levels == pytest.approx(service["by_slot"]["service_level"], abs=1e-4)
    assert read_plan("p.xlsx", read(CALLS, on_note=print)).has_breaks


def test_a_trade_off_and_a_proof_keep_the_rules(folder):
    curve = msd_json(f"tradeoff week.toml {RULES} --max-shifts 4 --max-evaluations 40000")
    assert [point["legal"] for point in curve["points"]] == [True] * 4
    proved = msd_json(f"solve week.toml --max-workers 15 --prove {QUICK}")
    assert proved["proof"]["optimal"]


def test_the_easylocal_command_takes_an_instance_with_breaks(folder):
    write_instance(read("week.toml", rules=Rules(breaks="L=3h-5h/1h")), "breaks.toml")
    done = CliRunner().invoke(main, f"solve msd breaks.toml {QUICK} --json".split())
    assert json.loads(done.stdout)["state"]["shifts"][0]["breaks"]
    assert CliRunner().invoke(main, ["compile", "msd", "breaks.toml"]).exit_code == 0
    refused = CliRunner().invoke(main, ["compile", "msd", "breaks.toml", "--solver", "paper"])
    assert "Use the solver default" in refused.stderr
