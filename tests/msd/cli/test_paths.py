from pathlib import Path

import pytest

from problems.msd.cli.paths import names_of, path_for


@pytest.mark.parametrize(
    ("files", "names"),
    [
        ("sites/north.csv sites/south.csv", "north south"),
        ("north/demand.csv south/demand.csv", "north-demand south-demand"),
        ("demand.csv demand.xlsx", "demand-1 demand-2"),
    ],
)
def test_each_file_gets_a_name_of_its_own(files, names):
    assert names_of([Path(file) for file in files.split()]) == names.split()


def test_a_name_goes_into_a_path_only_where_it_is_needed():
    assert path_for(Path("out/plan.html"), "north", several=False) == Path("out/plan.html")
    assert path_for(Path("out/plan.html"), "north", several=True) == Path("out/plan-north.html")
    assert path_for(Path("{name}/{x}.html"), "north", several=False) == Path("north/{x}.html")
