"""The report in a real browser: what it shows is checked against the plan, figure by figure."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from problems.msd import (
    BreakGroup,
    Employee,
    Instance,
    Outcome,
    Plan,
    Proof,
    Report,
    RosterReport,
    Rules,
    StaffedShift,
    Weights,
    roster,
)
from tests.msd.report.samples import (
    AWKWARD_NAMES,
    TYPES,
    awkward,
    by_hand,
    crowded,
    curve_of,
    daily_hours,
    sample,
)

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

CELLS = "rows => rows.map(row => [...row.cells].map(cell => cell.innerText.replace(/\\s+/g, ' ')))"

# Counts, for each day and slot, the workers at whose height each colour is the one on top.
PAINT = """figures => figures.map(figure => {
  const {width, height} = figure.querySelector('svg svg').viewBox.baseVal;
  const layers = [...figure.querySelectorAll('path:not(.demand)')].reverse();
  return Array.from({length: width}, (_, slot) => {
    const seen = {covered: 0, shortage: 0, excess: 0};
    for (let y = 0.5; y < height; y++) {
      const top = layers.find(path => path.isPointInFill(new DOMPoint(slot + 0.5, y)));
      if (top) seen[top.classList[0]]++;
    }
    return [seen.covered, seen.shortage, seen.excess];
  });
}).flat()"""


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report, and afterwards checks that it loaded nothing else and raised nothing."""
    page, path, events = browser.new_page(), tmp_path / "plan.html", []
    page.on("request", lambda request: events.append(request.url))
    page.on("console", lambda message: events.append(message.text))
    page.on("dialog", lambda dialog: (events.append(dialog.message), dialog.dismiss()))

    def open_report(result, width=1280):
        Report(result).save(path)
        page.set_viewport_size({"width": width, "height": 900})
        page.goto(path.as_uri())
        return page

    yield open_report
    page.close()
    assert set(events) == {path.as_uri()}


def open_all_weeks(page):
    page.eval_on_selector_all("details", "all => all.forEach(week => week.open = true)")
    return page


def cells(page, rows):
    return page.eval_on_selector_all(rows, CELLS)


@pytest.mark.parametrize("days", [1, 7, 9, 70])
def test_every_figure_agrees_with_the_plan(show, days):
    outcome = sample(days)
    page = open_all_weeks(show(outcome))
    demand, present = outcome.instance.demand, np.array(by_hand(outcome))
    short, excess = np.maximum(demand - present, 0), np.maximum(present - demand, 0)
    used = [row for row in outcome.plan if any(row.staff)]

    painted = page.eval_on_selector_all(".day[id]", PAINT)
    assert painted == np.stack([demand - short, short, excess], axis=1).tolist()

    shifts, share, *hours = page.locator(".totals dd").all_inner_texts()
    assert int(shifts) == len(used)
    assert 0 <= 100 * (1 - short.sum() / demand.sum()) - float(share.rstrip("%")) < 0.1
    assert list(map(float, hours)) == [x.sum() / 2 for x in (demand, present, short, excess)]
    for kind, minutes in [(".day[id] .short", short), (".day[id] .over", excess)]:
        captions = [float(text.split()[0]) for text in page.locator(kind).all_inner_texts()]
        assert captions == [day / 2 for day in minutes.reshape(days, -1).sum(axis=1) if day]

    rows = cells(page, ".staffing tbody tr")
    for index, shift in enumerate(used):
        weeks = rows[index :: len(used)]
        assert [int(cell) for week in weeks for cell in week[1:-1]] == list(shift.staff)
        assert sum(float(week[-1]) for week in weeks) == sum(shift.staff) * shift.minutes / 60
    totals = [int(cell) for week in cells(page, ".staffing tfoot tr") for cell in week[1:-1]]
    assert totals == np.sum([row.staff for row in used], axis=0).tolist()

    parts = [30 * short.sum(), 30 * excess.sum(), 60 * len(used)]
    costs = [int(row[-1].replace(",", "")) for row in cells(page, "#cost tr")[1:]]
    assert costs == [*parts, sum(parts)]
    assert sum(float(row[-1]) for row in cells(page, "#shortfalls tbody tr")) == short.sum() / 2


def test_the_time_line_puts_each_shift_under_its_hours(show):
    outcome = sample()
    page = show(outcome)
    first, last = (page.locator(".clock span").nth(n).bounding_box() for n in (0, -1))
    assert page.locator(".clock span").first.inner_text() == "06:00"
    six = first["x"] + first["width"] / 2
    per_minute = (last["x"] + last["width"] / 2 - six) / 1440
    for row, bar in zip(outcome.plan, page.locator(".bar").all(), strict=True):
        box = bar.bounding_box()
        assert box["x"] == pytest.approx(six + (row.start - 360) * per_minute, abs=2)
        assert box["width"] == pytest.approx(row.minutes * per_minute, abs=2)


def test_the_curve_has_a_point_and_a_row_for_each_number_of_shifts(show):
    curve = curve_of(sample())
    page = show(curve)
    hours = [plan.misfit / 60 for plan in curve.outcomes.values()]
    rows = cells(page, "#tradeoff tbody tr")
    assert [float(row[1]) + float(row[2]) for row in rows] == hours
    assert [float(row[3]) for row in rows[1:]] == (-np.diff(hours)).tolist()
    heights = page.eval_on_selector_all("circle", "all => all.map(c => c.cy.baseVal.value)")
    assert np.corrcoef(heights, hours)[0, 1] == pytest.approx(-1)


@pytest.mark.parametrize(
    "outcome", [sample(7, dated=True), sample(70, dated=True), crowded(100, 31, slot_minutes=5)]
)
def test_nothing_needs_scrolling_sideways_on_a_phone(show, outcome):
    page = open_all_weeks(show(curve_of(outcome), width=375))
    overflow = "all => all.map(e => e.scrollWidth - e.clientWidth)"
    assert set(page.eval_on_selector_all("html, .scroll", overflow)) == {0}
    assert page.locator("#day-1 b").inner_text() in ("Mon 2027-03-01", "Fri 2027-01-01")


def test_the_worst_days_come_first_and_lead_to_their_weeks(show):
    outcome = sample(70, dated=True)
    page = show(outcome)
    worst = np.argsort(-sum(daily_hours(outcome)), kind="stable")[:7]
    named = [text.split()[1] for text in page.locator("#worst .day b").all_inner_texts()]
    assert named == [outcome.instance.day_names[day] for day in worst]
    assert page.locator("details[open]").count() == 1
    for link, day in zip(page.locator("#worst a").all(), worst, strict=True):
        link.click()
        assert page.locator(f"#week-{day // 7 + 1} #day-{day + 1}").is_visible()


def test_the_calendar_puts_each_day_under_its_weekday(show):
    outcome = crowded(3, days=31, slot_minutes=15)  # from a Friday
    heading, *weeks = cells(show(outcome), "#weeks tr")
    assert heading[1:8] == ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    places = [cell for week in weeks for cell in week[1:8]]
    assert places[:4] == [""] * 4
    assert list(map(float, places[4:])) == pytest.approx(sum(daily_hours(outcome)), abs=0.5)


def test_many_shifts_are_all_staffed_and_bring_advice(show):
    outcome = crowded(100)
    page = show(outcome)
    rows = cells(page, ".staffing tbody tr")
    assert [tuple(map(int, row[1:-1])) for row in rows] == [row.staff for row in outcome.plan]
    assert page.locator("#advice code").first.inner_text() == "msd solve FILE --max-shifts 12"


def test_the_strip_draws_shortage_on_a_scale_of_its_own(show):
    outcome = crowded(30, days=1)
    filled = """strip => Array.from({length: 96}, (_, slot) =>
      +strip.querySelector('.shortage').isPointInFill(new DOMPoint(slot + 0.5, 0.5)))"""
    short = show(outcome).eval_on_selector(".gaps", filled)
    assert short == (outcome.instance.demand - by_hand(outcome)).tolist()


def test_the_knee_is_marked_on_the_curve_and_in_its_table(show):
    page = show(curve_of(crowded(25)))
    ((label, *_),) = cells(page, "#tradeoff tr.knee")
    assert page.locator(".knee text").text_content() == f"Knee: {label.split()[0]}"


def test_a_year_prints_on_five_pages_at_most(show):
    pdf = show(sample(365, dated=True)).pdf(format="A4")
    assert 3 <= pdf.count(b"/Type /Page\n") <= 5


def test_a_week_prints_on_two_pages(show):
    assert b"/Count 2\n" in show(curve_of(sample())).pdf(format="A4")


def test_names_stay_text(show):
    outcome = awkward()
    page = show(outcome, width=375)
    assert page.locator("script").count() == 0
    assert page.locator("h1").inner_text() == outcome.instance.name
    assert outcome.instance.name in page.title()
    names = [name.replace("\x1b", " ") for name in AWKWARD_NAMES]
    assert page.locator(".day b").all_inner_texts() == names
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_broken_rules_and_a_bound_are_shown(show):
    outcome = sample()
    instance = replace(outcome.instance, rules=Rules(max_shifts=4), weights=Weights(shortage=2))
    page = show(Outcome(instance, outcome.plan, proof=Proof(100, False, 1.0)))
    assert "5 shifts, but at most 4" in page.get_by_role("alert").inner_text()
    assert "No plan costs less than 100" in page.locator("#cost").inner_text()
    assert "At most 4 shifts." in page.locator("#rules").inner_text()


def test_no_demand_and_no_shifts_make_a_page(show):
    page = show(Outcome(Instance(np.zeros(24), 60, TYPES), Plan()))
    assert page.locator(".totals dd").all_inner_texts() == ["0", "100%", "0", "0", "0", "0"]


def test_a_roster_shows_people_by_days_and_fits_a_phone(browser):
    instance = Instance([1] * 48, 60, ["D=08:00/8h"], cyclic=False)
    staff = [Employee("<b>Ann</b>", leave=[1]), Employee("Bob", max_hours=0)]
    plan = Plan([StaffedShift("D", 480, 480, [1, 1], [BreakGroup(0, 1, {"Lunch": 240})])])
    page = browser.new_page(viewport={"width": 390, "height": 800})
    page.set_content(RosterReport(roster(instance, plan, staff, time_limit=0)).html())
    assert page.eval_on_selector_all(".roster tbody tr", CELLS) == [
        ["<b>Ann</b>", "D 08:00\N{EN DASH}16:00 Lunch 12:00", "(leave)", "8"],
        ["Bob", "", "", "0"],
    ]
    why = "1 unavailable or on leave; 1 would pass Max hours"
    assert page.eval_on_selector_all("#open tbody tr", CELLS) == [
        ["Day 2", "D 08:00-16:00", why, "1"]
    ]
    assert page.evaluate("document.documentElement.scrollWidth") == 390
