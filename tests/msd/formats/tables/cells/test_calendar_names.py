"""Weekdays are known by the names that CLDR gives them."""

import pytest
from babel import Locale

from tests.msd.formats.files import WEEK, as_csv, by_day, grid, load, save
from tests.msd.formats.tables.cells.cldr import LANGUAGES


@pytest.mark.parametrize("width", ["wide", "abbreviated"])
@pytest.mark.parametrize("language", LANGUAGES.split())
def test_a_week_in_each_language(tmp_path, language, width):
    names = Locale.parse(language).days["format"][width]
    path = save(tmp_path, grid(days=[names[day].title() for day in range(7)]))
    instance, _ = load(path, shift_types=["A=06:00/8h/Sat"])
    assert (by_day(instance), instance.shift_types[0].days) == (WEEK.tolist(), (5,))


def test_turkish_in_its_code_page(tmp_path):
    names = Locale.parse("tr").days["format"]["wide"]
    text = as_csv(grid(days=[names[day] for day in range(7)]))
    assert by_day(load(save(tmp_path, text.encode("cp1254")))[0]) == WEEK.tolist()
