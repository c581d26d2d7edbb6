"""What the cells of a workbook hold, and which workbooks are refused."""

import zipfile
from datetime import time, timedelta

import openpyxl
import pytest

from tests.msd.formats.files import (
    DATES,
    WEEK,
    as_csv,
    by_day,
    grid,
    listing,
    load,
    refusal,
    save,
    turned,
)
from tests.msd.formats.tables.shapes import moment


def edited(tmp_path, change):
    path = save(tmp_path, {"Demand": grid(), "Old": grid()})
    workbook = openpyxl.load_workbook(path)
    workbook["Old"].sheet_state = "hidden"
    change(workbook["Demand"])
    workbook.save(path)
    return path


def test_a_merged_number_holds_for_each_cell(tmp_path):
    instance, _ = load(edited(tmp_path, lambda sheet: sheet.merge_cells("B2:D2")))
    assert [day[0] for day in by_day(instance)[:3]] == [WEEK[0, 0]] * 3


@pytest.mark.parametrize(
    ("value", "shown"), [("#DIV/0!", "#DIV/0!"), ("=1+1", "formula"), (True, "TRUE")]
)
def test_errors_and_unsaved_formulas_are_not_zero(tmp_path, value, shown):
    message = refusal(edited(tmp_path, lambda sheet: sheet.cell(5, 3, value)))
    assert message.startswith("sheet 'Demand': cell C5")
    assert shown in message


@pytest.mark.parametrize(("row", "column"), [(1_048_576, 16_384), (1_048_576, 12)])
def test_a_huge_sparse_sheet_is_refused(tmp_path, row, column):
    message = refusal(edited(tmp_path, lambda sheet: sheet.cell(row, column, "x")))
    assert "sheet 'Demand' takes the workbook past the limit" in message


def test_a_zip_bomb_is_refused(tmp_path):
    path = save(tmp_path, {"Demand": grid()})
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as member,
    ):
        for _ in range(257):
            member.write(bytes(2**20))
    assert "more than the limit of 256 MiB" in refusal(path)


@pytest.mark.parametrize("content", [b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0 cut short"])
def test_a_broken_workbook(tmp_path, content):
    assert "cannot be opened as a workbook" in refusal(save(tmp_path, content, "demand.xlsx"))


@pytest.mark.parametrize(
    "rows",
    [
        listing(["When", "Staff"], lambda d, h: [moment(d, h)]),
        listing(["Date", "Time", "Staff"], lambda d, h: [DATES[d], time(h)]),
        [[line] for line in as_csv(grid()).split()],
        grid(days=DATES, times=[time(h) for h in range(24)]),
        turned(grid(times=[timedelta(hours=h + 1) for h in range(24)])),
        grid(
            times=[(moment(0, h) - timedelta(milliseconds=2 * bool(h))).time() for h in range(24)]
        ),
    ],
)
def test_a_workbooks_own_times_and_dates(tmp_path, rows):
    instance, _ = load(save(tmp_path, {"Sheet1": rows}))
    assert by_day(instance) == WEEK.tolist()
