import json

import pytest

from problems.msd.solvers import solve
from problems.msd.solvers import tradeoff as module
from tests.msd.cli.running import msd, msd_json, refusal

pytestmark = pytest.mark.usefixtures("folder")

CURVE = "tradeoff week.toml --max-evaluations 20000"


def test_each_point_holds_a_plan_that_checks_at_its_cost(folder):
    curve = msd_json(f"{CURVE} --min-shifts 3 --max-shifts 5")
    assert [point["max_shifts"] for point in curve["points"]] == [3, 4, 5]
    for point in curve["points"]:
        (folder / "plan.json").write_text(json.dumps(point["plan"]))
        checked = msd_json(f"check week.toml plan.json --max-shifts {point['max_shifts']}")
        assert checked["cost"] == point["cost"]


def test_the_chosen_plan_is_printed_and_written_with_the_curve(folder):
    result = msd(f"{CURVE} --choose 3 -o plan.html -o plan.xlsx")
    assert "What does one more shift buy?" in result.stdout
    assert "3 shifts cover" in result.stdout
    assert 'id="tradeoff"' in (folder / "plan.html").read_text()
    assert len(msd_json("check week.toml plan.xlsx")["shifts"]) == 3


def test_a_choice_beyond_the_curve_shows_its_end():
    result = msd(f"{CURVE} --max-shifts 2 --choose 40")
    assert "the one for 2 is shown" in result.stderr


def test_a_curve_without_a_legal_plan_ends_with_1():
    assert "breaks" in msd(f"{CURVE} --max-shifts 1 --no-shortage", exit_code=1).stderr


def test_a_search_that_fails_leaves_the_curve_so_far(monkeypatch, folder):
    def failing(instance, *args, **kwargs):
        if instance.rules.max_shifts == 2:
            raise MemoryError
        return solve(instance, *args, **kwargs)

    monkeypatch.setattr(module, "solve", failing)
    result = msd(f"{CURVE} -o curve.json", exit_code=2)
    assert "A search failed" in result.stderr
    assert "What does one more shift buy?" in result.stdout
    assert json.loads((folder / "curve.json").read_text())["points"][0]["max_shifts"] == 3


def test_an_empty_range_is_refused():
    assert "Lower --min-shifts" in refusal(f"{CURVE} --min-shifts 5 --max-shifts 4")
