"""A faulty cell is never zero, and a cell is read as what its format shows."""

import re
import zipfile
from datetime import date, timedelta

import openpyxl
import pytest
import xlsxwriter
import xlwt

from problems.msd.formats.tables.cells import hidden_cells, workbook
from tests.msd.formats.files import DAYS, WEEK, by_day, grid, load, refusal, save

SMALL = [["Time", "Mon", "Tue"], ["00:00-12:00", 4, 3], ["12:00-24:00", 2, 1]]


def halves(path):
    return [day[11:13] for day in by_day(load(path)[0])]


def with_c3(cell):
    return [*SMALL[:2], [*SMALL[2][:2], cell]]


def respelled(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    before = parts[sheet].decode()
    assert change(before) != before
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (parts | {sheet: change(before)}).items():
            archive.writestr(name, content)
    return path


def xls(folder, write_c3):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Need", cell_overwrite_ok=True)
    for r, row in enumerate(SMALL):
        for c, cell in enumerate(row[: 2 if r == 2 else 3]):
            sheet.write(r, c, cell)
    write_c3(sheet)
    book.save(path := folder / "demand.xls")
    return path


def ods(folder, last_cells):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
        return f'<table:table-cell office:value-type="float" office:value="{value}">'

    rows = ["".join(cell(value) + "</table:table-cell>" for value in row) for row in SMALL[:2]]
    rows.append(cell(SMALL[2][0]) + "</table:table-cell>" + last_cells)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path := folder / "demand.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Need">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml.replace('r="C3" t="e"', "t='e'\n r='C3'"),
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    ],
)
def test_an_error_value_however_the_xml_is_spelled(tmp_path, change):
    path = respelled(save(tmp_path, {"Need": with_c3("#N/A")}), change)
    assert "cell C3: '#N/A' is an error value" in refusal(path)


def test_a_row_or_a_heading_of_faults_is_not_passed_over(tmp_path):
    rows = [*SMALL[:2], ["=A2", "=B2", "=C2"]]
    assert "cell A3" in refusal(save(tmp_path, {"Need": rows}))
    rows = [["Time", "Mon", "=B1+1"], *SMALL[1:]]
    assert "cell C1: it holds a formula" in refusal(save(tmp_path, {"Need": rows}))


def test_a_fault_beside_the_demand_does_no_harm(tmp_path):
    rows = [*SMALL, ["Total", "=B2+B3", "#REF!"]]
    assert halves(save(tmp_path, {"Need": rows})) == [[4, 2], [3, 1]]


@pytest.mark.parametrize("result", [None, 5])
def test_a_placeholder_is_no_result(tmp_path, result):
    with xlsxwriter.Workbook(path := tmp_path / "demand.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(SMALL):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C3", "=B3+3", value=result or 0)
    if result:
        assert halves(path) == [[4, 2], [3, 5]]
    else:
        assert "cell C3: it holds a formula that was never calculated" in refusal(path)


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda sheet: sheet.row(2).set_cell_error(2, "#DIV/0!"), "cell C3: '#DIV/0!'"),
        (lambda sheet: sheet.write(2, 2, xlwt.Formula("B3")), "cell C3: it holds a formula"),
    ],
)
def test_faults_in_xls(tmp_path, write, message):
    assert message in refusal(xls(tmp_path, write))


def test_a_workbook_that_cannot_be_inspected_is_read_if_no_cell_is_empty(tmp_path, monkeypatch):
    def fail(content, max_cells):
        raise AssertionError

    monkeypatch.setattr(workbook.sys, "frozen", True, raising=False)
    monkeypatch.setattr(hidden_cells, "inspect_workbook", fail)
    assert halves(xls(tmp_path, lambda sheet: sheet.write(2, 2, 1))) == [[4, 2], [3, 1]]
    faulty = xls(tmp_path, lambda sheet: sheet.row(2).set_cell_error(2, "#DIV/0!"))
    assert "cell C3 is empty or an error value" in refusal(faulty)


@pytest.mark.parametrize(
    ("attributes", "text", "message"),
    [
        ('office:value-type="float" office:value="0"', "<text:p>#DIV/0!</text:p>", "#DIV/0!"),
        ('office:value-type="string" office:string-value=""', "<text:p>Err:502</text:p>", "502"),
        ('office:value-type="float" office:value="0"', "", "never calculated"),
        ("", "", "without a saved result"),
    ],
)
def test_faults_in_ods(tmp_path, attributes, text, message):
    cell = f'<table:table-cell table:formula="of:=1/0" {attributes}>{text}</table:table-cell>'
    found = refusal(ods(tmp_path, "<table:table-cell/>" + cell))
    assert "cell C3" in found
    assert message in found


def test_merged_cells_in_ods(tmp_path):
    cells = (
        '<table:table-cell table:number-columns-spanned="2" office:value-type="float" '
        'office:value="7"/><table:covered-table-cell/>'
    )
    assert halves(ods(tmp_path, cells)) == [[4, 7], [3, 7]]


def formatted(folder, rows, cells, number_format):
    book = openpyxl.load_workbook(path := save(folder, {"Need": rows}))
    for cell in book["Need"][cells][0]:
        cell.number_format = number_format
    book.save(path)
    return path


@pytest.mark.parametrize("days", [range(2, 9), [date(2024, 1, 1 + n) for n in range(7)]])
@pytest.mark.parametrize("number_format", ["ddd", "[$-407]dddd"])
def test_a_date_shown_as_a_weekday_is_that_weekday(tmp_path, days, number_format):
    instance, _ = load(formatted(tmp_path, grid(days=days), "B1:H1", number_format))
    assert (list(instance.day_names), by_day(instance)) == (DAYS, WEEK.tolist())


def test_a_percentage_is_no_number_of_workers(tmp_path):
    assert "cell C3: '80%'" in refusal(formatted(tmp_path, with_c3(0.8), "C3:C3", "0%"))


def test_a_length_past_a_day_is_not_cut_short(tmp_path):
    types = [["Shift type", "Starts", "Length"], ["Guard", "06:00", timedelta(hours=32)]]
    assert "32:00" in refusal(save(tmp_path, {"Need": SMALL, "Types": types}), shift_types=())
    rows = [["Start", "Length", "Staff"], ["06:00", timedelta(hours=32), 2], ["07:00", "1:00", 2]]
    assert "32:00" in refusal(save(tmp_path, {"Need": rows}))
