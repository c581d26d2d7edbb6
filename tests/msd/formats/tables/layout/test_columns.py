"""Which numbers of a table are the workers needed, and of which site."""

import pytest

from tests.msd.formats.files import (
    CLOCK,
    DAYS,
    WEEK,
    by_day,
    by_day_and_time,
    grid,
    listing,
    load,
    refusal,
    save,
    turned,
)


def test_which_column(tmp_path):
    path = save(
        tmp_path, listing(["Day", "Time", "North", "South"], lambda d, h: [DAYS[d], CLOCK[h], 1])
    )
    assert "'North', 'South'. Choose one with --column" in refusal(path)
    for column in ("south", "4", "D"):
        assert by_day(load(path, column=column)[0]) == WEEK.tolist()
    assert "Did you mean 'South'?" in refusal(path, column="Soutth")


@pytest.mark.parametrize("heading", ["Calls", "call_volume", "Call demand", "Anrufe", "Forecast"])
def test_volumes_are_not_staff_unless_asked(tmp_path, heading):
    path = save(tmp_path, [["Day", "Time", heading], *by_day_and_time()[1:]])
    assert f"{heading!r}, and a volume of calls" in refusal(path)
    assert by_day(load(path, column=heading)[0]) == WEEK.tolist()


def test_a_grid_of_calls_is_not_staff(tmp_path):
    assert "not staff" in refusal(save(tmp_path, [["Calls per hour"], *grid()]))
    assert by_day(load(save(tmp_path, [["Call center"], *grid()]))[0]) == WEEK.tolist()


@pytest.mark.parametrize("shape", [by_day_and_time(), grid(), turned(grid())])
@pytest.mark.parametrize(
    ("name", "one", "other"), [("Site", "A", "B"), ("Hub", "A", "B"), ("id", 7, 9)]
)
def test_several_sites(tmp_path, shape, name, one, other):
    header, *rows = shape
    zeros = [[one, *(cell if isinstance(cell, str) else 0 for cell in row)] for row in rows]
    path = save(tmp_path, [[name, *header], *zeros, *([other, *row] for row in rows)])
    assert f"'{one}', '{other}'. Choose one, like --where '{name}={one}'" in refusal(path)
    assert by_day(load(path, where={name.upper(): other})[0]) == WEEK.tolist()
    assert f"no row has {name}=C" in refusal(path, where={name: "C"})


def test_a_day_written_once_holds_for_the_chosen_site_but_a_number_does_not(tmp_path):
    text = "Day,Time,Staff,Site\nMon,0-12,9,A\n,12-24,9,A\n,0-12,,B\n,12-24,2,B"
    instance, notes = load(save(tmp_path, text), where={"Site": "B"})
    assert (instance.day_names, by_day(instance)) == (("Mon",), [[0] * 12 + [2] * 12])
    assert "Site=B, and left out 2" in notes
