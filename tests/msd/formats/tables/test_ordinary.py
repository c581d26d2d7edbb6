"""Ordinary tables read as their authors mean them, as text and as a workbook."""

import csv
import re

import pytest

from tests.msd.formats.files import load, save
from tests.msd.formats.tables.ordinary import LAYOUTS, by_quarter_hour, unindented


def as_workbook(text):
    rows = csv.reader(text.splitlines(), delimiter=max(",;|\t", key=text.count))
    return {"Sheet1": [[int(c) if re.fullmatch(r"\d+", c) else c for c in row] for row in rows]}


@pytest.mark.parametrize("saved", [str, as_workbook])
@pytest.mark.parametrize("name", LAYOUTS)
def test_an_ordinary_table(tmp_path, name, saved):
    text, demand = LAYOUTS[name]
    instance, _ = load(save(tmp_path, saved(unindented(text))), slot_minutes=15)
    assert instance.demand.tolist() == by_quarter_hour(demand)
