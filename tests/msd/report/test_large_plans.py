"""Many shifts and many weeks: the advice, the knee, the terminal, the workbook and the picture."""

import io
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest
from rich.console import Console

from problems.msd import Instance, Outcome, Plan, Report, Rules, Shift, TradeOff, read_plan
from problems.msd.report import advice
from problems.msd.report.curve import Curve, knee_of
from problems.msd.report.horizon import Horizon
from tests.msd.report.samples import TYPES, crowded, curve_of, daily_hours, sample


def printed(result):
    console = Console(file=io.StringIO(), width=80)
    console.print(Report(result))
    return console.file.getvalue()


def workbook(result, folder):
    Report(result).save(folder / "plan.xlsx")
    return openpyxl.load_workbook(folder / "plan.xlsx", data_only=True)


def skipping_curve():
    """Return a curve on which only the numbers up to 10, and then every tenth, have new plans."""
    plans = curve_of(crowded(40)).outcomes
    return TradeOff({n: plans[n if n < 10 else n // 10 * 10] for n in plans})


def test_advice_begins_above_twenty_shifts():
    assert Report(crowded(20)).advice is None
    assert "This plan has 21 different shifts" in printed(crowded(21))


@pytest.mark.parametrize(("required", "expected"), [(15, "--max-shifts 15"), (25, None)])
def test_advice_leaves_room_for_the_required_shifts(required, expected):
    outcome = crowded(25)
    rules = Rules(required=[Shift(row.start, row.minutes) for row in outcome.plan][:required])
    given = Report(replace(outcome, instance=replace(outcome.instance, rules=rules))).advice
    assert (given and given.lines()[2].removeprefix("  msd solve FILE ")) == expected


def test_beside_a_curve_the_advice_is_the_knee():
    curve = curve_of(crowded(25))
    commands = Report(curve).advice.commands.values()
    assert list(commands) == [f"msd solve FILE --max-shifts {knee_of(curve)}"]


def test_a_command_for_windows_is_in_double_quotes(monkeypatch):
    monkeypatch.setattr(advice, "os", SimpleNamespace(name="nt"))
    report = Report(crowded(21), file_arguments=["R&D.xlsx", "--sheet", "May 2"])
    assert report.advice.lines()[-1] == '  msd tradeoff "R&D.xlsx" --sheet "May 2"'


@pytest.mark.parametrize(
    ("heights", "knee"),
    [
        ([100, 50, 10, 8, 7, 6], 3),
        ([100, 80, 60, 40, 20], None),
        ([5, 5, 5], None),
        ([100, 0], None),
        ([None, None, 100, 20, 15, 12], 4),
    ],
)
def test_the_knee_is_where_the_curve_of_legal_plans_bends(heights, knee):
    plans = [SimpleNamespace(misfit=h or 0, broken_rules=["rule"] * (h is None)) for h in heights]
    assert knee_of(TradeOff(dict(enumerate(plans, 1)))) == knee


def test_a_long_curve_lists_only_new_plans_with_the_saving_per_shift():
    curve = skipping_curve()
    points = Curve(curve, curve.best).points
    assert [point.shifts for point in points] == [*range(1, 11), 20, 30, 40]
    saved = (curve.outcomes[30].misfit - curve.outcomes[40].misfit) / 60
    assert float(points[-1].cells[3]) == pytest.approx(saved / 10, abs=0.01)
    text = printed(curve)
    assert f"The knee is at {knee_of(curve)} shifts" in text
    assert "The last plan is the cheapest" in text


def test_in_eighty_columns_the_bars_of_a_curve_of_large_numbers_have_room():
    rows = printed(curve_of(crowded(25, days=365))).split("buy?")[1].splitlines()
    bars = [row.count("█") for row in rows if "%" in row]
    assert bars[0] >= 15
    assert bars == sorted(bars, reverse=True)
    assert max(map(len, rows)) <= 80


@pytest.mark.parametrize(
    ("days", "dated", "lengths"),
    [(7, True, [7]), (14, True, [7, 7]), (17, True, [3, 7, 7]), (17, False, [7, 7, 3])],
)
def test_weeks_follow_the_calendar_unless_the_horizon_is_whole_weeks(days, dated, lengths):
    outcome = crowded(2, days) if dated else sample(days)  # the dates begin on a Friday
    assert [len(week.names) for week in Horizon(outcome).weeks] == lengths


def test_a_perfect_fit_has_no_worst_days(tmp_path):
    outcome = Outcome(Instance(np.zeros((70, 24)), 60, TYPES), Plan())
    assert "worst" not in printed(outcome)
    assert 'id="worst"' not in Report(outcome).html()
    assert not [row for row in workbook(outcome, tmp_path)["Summary"].values if "worst" in str(row)]


@pytest.mark.parametrize("shifts", [10, 100])
def test_a_year_in_the_terminal_is_short_and_names_every_shift_and_the_worst_day(shifts):
    outcome = crowded(shifts, days=365)
    text = printed(outcome)
    assert len(text.splitlines()) < 140
    assert text.count("Any ") == shifts
    worst = outcome.instance.day_names[sum(daily_hours(outcome)).argmax()]
    assert worst in text.split("The worst days")[1].splitlines()[5]


def test_the_workbook_sums_up_weeks_and_ranks_days(tmp_path):
    outcome = sample(70, dated=True)
    book, (short, excess) = workbook(outcome, tmp_path), daily_hours(outcome)
    _, *weeks = book["Weeks"].values
    assert [row[4] for row in weeks] == short.reshape(-1, 7).sum(axis=1).tolist()
    assert [row[5] for row in weeks] == excess.reshape(-1, 7).sum(axis=1).tolist()
    _, *days = book["Worst days"].values
    order = np.argsort(-(short + excess), kind="stable")
    assert [row[1][4:] for row in days] == [outcome.instance.day_names[day] for day in order]


def test_a_large_workbook_gives_advice_breaks_pages_at_mondays_and_reads_back(tmp_path):
    outcome = crowded(100, days=90, slot_minutes=5)
    book = workbook(outcome, tmp_path)
    assert "  msd solve FILE --max-shifts 12" in [row[0] for row in book["Summary"].values]
    heading = next(book["Plan"].values)
    firsts = [np.datetime64(heading[page.id]).item() for page in book["Plan"].col_breaks.brk]
    assert {day.weekday() for day in firsts} == {0}
    assert read_plan(tmp_path / "plan.xlsx", outcome.instance) == outcome.plan


def test_the_workbook_marks_the_knee_and_hides_repeated_plans(tmp_path):
    curve = skipping_curve()
    sheet = workbook(curve, tmp_path)["Trade-off"]
    shown = {
        n: sheet.cell(n + 1, 8).value
        for n in curve.outcomes
        if not sheet.row_dimensions[n + 1].hidden
    }
    assert list(shown) == [*range(1, 11), 20, 30, 40]
    assert (shown[knee_of(curve)], shown[20]) == ("knee", "saving since 10")


def test_the_picture_of_a_year_sums_up_weeks_and_draws_the_worst():
    outcome = sample(364, dated=True)
    overview, week, _ = Report(outcome).figure().axes
    short, excess = (hours.reshape(-1, 7).sum(axis=1) for hours in daily_hours(outcome))
    assert [bar.get_height() for bar in overview.patches] == [*short, *excess]
    assert week.get_title("left") == f"Week {(short + excess).argmax() + 1}, the worst"
