import csv
import html
import io
import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from rich.console import Console

from easylocal.errors import InputError
from problems.msd import Duties, Instance, Outcome, Plan, Report, Rules, Weights, read_plan
from problems.msd.report.formatting import covered_share
from problems.msd.report.report import SUFFIXES
from tests.msd.report.samples import AWKWARD_NAMES, TYPES, awkward, by_hand, curve_of, sample


@pytest.fixture
def saved(tmp_path):
    def save(result, suffix):
        Report(result).save(path := tmp_path / f"plan{suffix}")
        return path

    return save


def printed(result, width=100):
    console = Console(file=io.StringIO(), width=width)
    console.print(Report(result))
    return console.file.getvalue()


def lines_of(text, first_word):
    return [line.split() for line in text.splitlines() if line.split()[:1] == [first_word]]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize("outcome", [sample(), sample(70, dated=True), awkward()])
def test_a_saved_plan_reads_back(saved, outcome, suffix):
    assert read_plan(saved(outcome, suffix), outcome.instance) == outcome.plan


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_start_at_24_and_an_odd_length_read_back(saved, suffix):
    instance = Instance(np.ones((7, 288)), 5, TYPES)
    plan = Plan([replace(sample().plan.shifts[2], start=1440, minutes=425)])
    assert read_plan(saved(Outcome(instance, plan), suffix), instance) == plan


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_empty_plan_can_be_saved(saved, suffix):
    assert saved(Outcome(Instance(np.zeros(24), 60, TYPES), Plan()), suffix).stat().st_size > 50


def test_the_workbook_holds_the_figures(saved):
    curve = curve_of(outcome := sample())
    book = openpyxl.load_workbook(saved(curve, ".xlsx"), data_only=True)
    assert book.sheetnames == ["Plan", "Summary", "Coverage", "Trade-off"]
    plan, summary, slots, points = (list(sheet.values) for sheet in book)
    assert plan[6][4:] == tuple(np.sum([row.staff for row in outcome.plan], axis=0))
    assert plan[-1][:2] == ("format_version", 1)
    assert summary[4] == ("Cost", None, None, None, outcome.cost)
    assert [row[2] for row in slots[1:]] == outcome.instance.demand.tolist()
    assert [row[3] for row in slots[1:]] == by_hand(outcome)
    assert [row[4] for row in points[1:6]] == [plan.cost for plan in curve.outcomes.values()]


def test_names_stay_text_in_a_workbook(saved):
    book = openpyxl.load_workbook(saved(awkward(), ".xlsx"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.value[:5] for cell in cells if cell.data_type == "f"} == {"=SUM("}
    assert not any(cell.hyperlink for cell in cells)
    assert book["Plan"]["E1"].value == book["Plan"]["A2"].value == "=1+1"


def test_names_stay_text_in_csv(saved):
    with saved(awkward(), ".csv").open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_names_stay_text_in_a_picture(saved):
    words = set(ElementTree.parse(saved(awkward(), ".svg")).getroot().itertext())
    assert {"=1+1", "$\\frac{1}$", "</title><script>$x^$"} <= words


def test_names_stay_text_in_a_terminal():
    text = printed(awkward(), width=300)
    assert "\x1b" not in text
    assert all(name.replace("\x1b", " ") in text for name in AWKWARD_NAMES)


def test_the_picture_draws_demand_and_coverage_week_by_week(saved):
    outcome = sample(days=9)
    *weeks, shifts = Report(outcome).figure().axes
    for label, expected in [("Demand", outcome.instance.demand), ("Excess", by_hand(outcome))]:
        steps = [p.get_data() for a in weeks for p in a.patches if p.get_label() == label]
        drawn = [np.repeat(s.values, np.rint(np.diff(s.edges) * 48).astype(int)) for s in steps]
        assert np.array_equal(np.concatenate(drawn), expected)
    bars = [(bar.get_x(), bar.get_width()) for bar in shifts.patches]
    assert bars == [(row.start, row.minutes) for row in outcome.plan]
    assert saved(outcome, ".PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("weights", "unit"), [(Weights(2, 2), 120), (Weights(3, 1), 1)])
def test_the_curve_is_in_hours_only_where_they_weigh_the_same(weights, unit):
    outcome = sample()
    curve = curve_of(replace(outcome, instance=replace(outcome.instance, weights=weights)))
    (axes,) = Report(curve).figure().axes
    assert list(axes.lines[0].get_ydata()) == [p.misfit / unit for p in curve.outcomes.values()]
    assert axes.get_ylabel().startswith("Cost" if unit == 1 else "Hours")


@pytest.mark.parametrize("width", [50, 80, 200])
def test_a_terminal_of_any_width_shows_every_day(width):
    outcome = sample(days=16, dated=True)
    text = printed(outcome, width)
    staff = [cell for line in lines_of(text, "Night") for cell in line[3:]]
    assert staff == [str(workers or "-") for workers in outcome.plan.shifts[2].staff]
    assert "…" not in text


def test_the_terminal_splits_the_cost():
    outcome = sample()
    rules = Rules(duties=Duties(least=3, most=4, hours_per_week=40, weight=100))
    outcome = replace(outcome, instance=replace(outcome.instance, rules=rules))
    text, score = printed(outcome), outcome.score
    names = ["Shortage", "Excess", "Shifts", "Duties", "Cost"]
    parts = [score.shortage_cost, score.excess_cost, 300, score.duties_penalty, score.cost]
    assert [float(lines_of(text, name)[0][-1]) for name in names] == pytest.approx(parts, abs=0.005)


def test_a_trade_off_presents_the_chosen_plan(saved):
    curve = curve_of(sample())
    assert Report(curve).outcome is curve.outcomes[5]
    assert Report(curve, shifts=2).outcome is curve.outcomes[2]
    assert json.loads(saved(curve, ".json").read_text()) == curve.to_dict()
    assert saved(curve, ".csv").read_text("utf-8-sig").startswith("Shifts,In use,Hours short")
    assert "lowest cost, shown" in " ".join(lines_of(printed(curve, width=80), "5")[-1])
    with pytest.raises(InputError, match=r"no plan with 9 shifts\. Choose from 1 to 5"):
        Report(curve, shifts=9)


def test_a_notebook_gets_the_page_in_a_frame():
    report = Report(awkward())
    assert html.unescape(report._repr_html_().split('srcdoc="')[1].split('"')[0]) == report.html()


def test_the_least_shortage_is_not_rounded_to_full_cover():
    shares = covered_share(10**6, 1), covered_share(10**6, 0), covered_share(60, 60)
    assert shares == ("99.9%", "100%", "0%")


def test_mistakes_are_named(tmp_path):
    with pytest.raises(InputError, match=r"Did you mean '\.xlsx'"):
        Report(sample()).save(tmp_path / "plan.xls")
    with pytest.raises(InputError, match="cannot be written"):
        Report(sample()).save(tmp_path / "missing" / "plan.json")
    with pytest.raises(InputError, match="a Plan cannot be reported"):
        Report(sample().plan)
