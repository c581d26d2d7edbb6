import openpyxl
import pytest

from tests.msd.cli.running import msd, msd_json, refusal

pytestmark = pytest.mark.usefixtures("planted")


@pytest.fixture
def planted(folder):
    msd("generate --shifts 4 --slot-minutes 60 -o made.toml --plan plan.xlsx")


def edit(**cells):
    book = openpyxl.load_workbook("plan.xlsx")
    for name, change in cells.items():
        book["Plan"][name] = change(book["Plan"][name].value)
    book.save("plan.xlsx")


def test_a_planted_plan_costs_only_its_shifts():
    plan = msd_json("check made.toml plan.xlsx")
    assert (plan["cost"], plan["broken_rules"]) == (240, [])
    assert "search" not in plan


def test_an_edit_in_the_spreadsheet_is_priced_and_gets_a_report(folder):
    edit(F2=lambda workers: workers + 2)
    plan = msd_json("check made.toml plan.xlsx -o edited.html")
    assert plan["excess_minutes"] == 2 * plan["shifts"][0]["minutes"]
    assert f"<td>{plan['cost']}</td>" in (folder / "edited.html").read_text()


def test_broken_rules_are_listed_and_end_with_1():
    edit(B2=lambda _: "02:00", C2=lambda _: "04:00", D2=lambda _: 2)
    result = msd("check made.toml plan.xlsx --max-shifts 3", exit_code=1)
    assert "breaks 2 rules" in result.stderr
    assert "Shift 02:00/2h is of no shift type." in result.stderr
    assert "02:00-04:00" in result.stdout


def test_the_plan_is_never_overwritten():
    assert "overwrite the input plan.xlsx" in refusal("check made.toml plan.xlsx -o plan.xlsx")
