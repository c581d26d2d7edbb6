"""The days of a table are put in order, however they are named."""

import numpy as np
import pytest

from tests.msd.formats.files import (
    CLOCK,
    DAYS,
    WEEK,
    as_csv,
    by_day,
    grid,
    listing,
    load,
    refusal,
    save,
)
from tests.msd.formats.tables.shapes import shuffled


@pytest.mark.parametrize(
    "days",
    [
        "Montag Dienstag Mittwoch Donnerstag Freitag Samstag Sonntag",
        "Mo Di Mi Do Fr Sa So",
        "lun. mar. mer. jeu. ven. sam. dim.",
        "Lu Ma Mi Ju Vi Sá Do",
        "lunedì martedì mercoledì giovedì venerdì sabato domenica",
        "segunda-feira terça-feira quarta-feira quinta-feira sexta-feira sábado domingo",
        "ma di wo do vr za zo",
        "mån tis ons tor fre lör sön",
        "man tir ons tor fre lør søn",
        "Pn Wt Śr Czw Pt Sob Nd",
    ],
)
def test_weekdays_are_put_in_order_in_any_language(tmp_path, days):
    rows = shuffled(listing(["", "", "n"], lambda d, h: [days.split()[d], CLOCK[h]]))
    page = "cp1250" if "Śr" in days else "cp1252"
    instance, _ = load(save(tmp_path, as_csv(rows).encode(page)))
    assert (list(instance.day_names), by_day(instance)) == (days.split(), WEEK.tolist())


def test_a_week_starts_on_any_day_and_may_repeat(tmp_path):
    days = DAYS[3:] + DAYS[:3]
    fortnight = np.vstack([WEEK, WEEK + 1])
    rows = listing(["Day", "Time", "Staff"], lambda d, h: [days[d % 7], CLOCK[h]], fortnight)
    instance, notes = load(save(tmp_path, rows))
    assert by_day(instance) == fortnight.tolist()
    assert instance.day_names[::7] == ("Thu 1", "Thu 2")
    assert "next week" in notes


def test_weeks_are_ordered_across_new_year(tmp_path):
    rows = [["Week", *grid()[0]], *([1, *row] for row in grid()[1:])]
    rows += [[52, time, *[0] * 7] for time in CLOCK[:24]]
    assert by_day(load(save(tmp_path, rows))[0]) == [[0] * 24] * 7 + WEEK.tolist()


def test_day_or_month_first(tmp_path):
    path = save(tmp_path, listing(None, lambda d, h: [f"03/04/2026 {CLOCK[h]}"], WEEK[:1]))
    message = refusal(path)
    assert "3 April with --date-order day-first, or 4 March with --date-order month" in message
    assert load(path, date_order="month-first")[0].day_names == ("2026-03-04",)
    instance, notes = load(save(tmp_path, grid(days=[f"03/0{d}/2026" for d in range(1, 8)])))
    assert (instance.day_names[-1], "month-first" in notes) == ("2026-03-07", True)


def test_dates_without_a_year_cross_new_year(tmp_path):
    days = ["29-Dec", "30-Dec", "31-Dec", "1-Jan", "2-Jan", "3-Jan", "4-Jan"]
    assert by_day(load(save(tmp_path, grid(days=days)))[0]) == WEEK.tolist()
