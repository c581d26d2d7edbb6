"""What calamine does not tell of a workbook's cells: faults, formats, and merged cells in ODS.

Calamine gives an error value, or a formula that was never calculated, as an empty cell or a zero.
This module runs in the child process of `workbook.py`, so it imports nothing of the project.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import product
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

__all__ = ["Findings", "inspect_workbook"]

Position = tuple[int, int]  # the row and the column, from 0
# Of one sheet: the texts that replace calamine's values, and the corners of merged cells.
Findings = tuple[dict[Position, str], list[tuple[Position, Position]]]
Sheets = Iterator[tuple[str, Findings]]

_NO_RESULT = "=formula without a saved result"
_PLACEHOLDER = "=formula that was never calculated"
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_EPOCH, _EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}


def inspect_workbook(content: bytes, max_cells: int) -> dict[str, Findings]:
    """Return the findings for each sheet, or raise MemoryError for more than `max_cells`."""
    if not content.startswith(b"PK"):
        return dict(_xls_sheets(content))
    with ZipFile(io.BytesIO(content)) as archive:
        parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        if "content.xml" in parts:
            return dict(_ods_sheets(archive, max_cells))
        return dict(_xlsx_sheets(archive, parts)) if "xl/workbook.xml" in parts else {}


class _Sheet:
    """Collects the cells of one sheet that are not what their values say."""

    def __init__(self, epoch: datetime = _EPOCH) -> None:
        self.epoch = epoch
        self.faults: dict[Position, str] = {}
        self.percentages: dict[Position, str] = {}
        self.weekdays: dict[Position, datetime] = {}
        self.zero_results: list[Position] = []
        self.has_results = False

    def add_value(self, at: Position, value: str | float, shown_as: str | None) -> None:
        """Record a number or an ISO date whose format is `percent` or `weekday`."""
        try:
            if shown_as == "percent":
                self.percentages[at] = f"{float(value) * 100:.10g}%"
            elif shown_as and isinstance(value, str) and "-" in value[1:]:
                self.weekdays[at] = datetime.fromisoformat(value)
            elif shown_as:
                self.weekdays[at] = self.epoch + timedelta(minutes=round(float(value) * 24 * 60))
        except (ValueError, OverflowError):
            return  # the format does not apply to such a value

    def add_result(self, at: Position, value: str) -> None:
        """Record the number that is saved with a formula."""
        if value.strip("0."):
            self.has_results = True
        else:
            self.zero_results.append(at)

    def texts(self, was_calculated: bool) -> dict[Position, str]:
        """Return the text of each such cell."""
        # An exporting program may supply true results, and then its zeros are true as well.
        placeholders = [] if was_calculated or self.has_results else self.zero_results
        faults = self.faults | dict.fromkeys(placeholders, _PLACEHOLDER)
        return self.percentages | self._weekday_texts() | faults

    def _weekday_texts(self) -> dict[Position, str]:
        dates = {moment.date() for moment in self.weekdays.values()}
        if len(dates) > 7 and min(dates).year > 1904:
            return {}  # only their dates tell several weeks apart
        timed = any(moment.hour or moment.minute for moment in self.weekdays.values())
        return {
            at: _WEEKDAYS[moment.weekday()] + f" {moment:%H:%M}" * timed
            for at, moment in self.weekdays.items()
        }


def _shown_as(number_format: str) -> str | None:
    """Say whether one of Excel's number formats shows a `percent`, or a `weekday` and no date."""
    code = re.sub(r'"[^"]*"|\[[^]]*]|[\\_*].|am/pm|a/p', "", number_format.lower()).split(";")[0]
    if "%" in code:
        return "percent"
    rest, weekdays = re.subn("d{3,}|a{3,}|n{2,}", "", code)
    return "weekday" if weekdays and not re.search("[dy]|mmm", rest) else None


def _local(name: str) -> str:
    """Return a name of XML without its namespace, of which each standard has its own."""
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _xls_sheets(content: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    formats = {key: _shown_as(found.format_str or "") for key, found in book.format_map.items()}
    styles = {index: formats.get(style.format_key) for index, style in enumerate(book.xf_list)}
    # Libraries save empty text as a formula's result. Unlike spreadsheets, they add no summary.
    was_calculated = "SummaryInformation".encode("utf-16-le") in content
    for source in book.sheets():
        sheet = _Sheet(_EPOCH_1904 if book.datemode else _EPOCH)
        for row, cells in enumerate(source.get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    sheet.faults[row, column] = xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and not was_calculated:
                    sheet.faults[row, column] = _NO_RESULT
                elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    sheet.add_value((row, column), cell.value, styles.get(cell.xf_index))
        yield source.name, (sheet.texts(was_calculated), [])


def _xlsx_sheets(archive: ZipFile, parts: dict[str, str]) -> Sheets:
    def root_of(path: str) -> Element:
        return fromstring(archive.read(parts[path])) if path in parts else Element("absent")

    book, styles = root_of("xl/workbook.xml"), root_of("xl/styles.xml")
    codes = dict(_BUILT_IN_FORMATS)
    for code in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[code.get("numFmtId", "")] = code.get("formatCode", "")
    shown = {
        str(index): _shown_as(codes.get(style.get("numFmtId", ""), ""))
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    }
    # A program that cannot calculate asks the spreadsheet to do so on loading, or says nothing.
    calculation = book.find("{*}calcPr")
    was_calculated = calculation is not None and not _is_true(calculation.get("fullCalcOnLoad"))
    from_1904 = any(_is_true(own.get("date1904")) for own in book.iterfind("{*}workbookPr"))
    links = {link.get("Id"): link.get("Target") for link in root_of("xl/_rels/workbook.xml.rels")}
    for about in map(_attributes, book.iterfind("{*}sheets/{*}sheet")):
        target = (links.get(about.get("id")) or "").lower().removeprefix("xl/")
        if (path := posixpath.normpath(posixpath.join("/xl", target))[1:]) not in parts:
            continue
        sheet = _Sheet(_EPOCH_1904 if from_1904 else _EPOCH)
        for at, cell in _xlsx_cells(archive, parts[path]):
            _add_xlsx_cell(sheet, at, cell, shown.get(cell.get("s", "0")))
        yield about.get("name", ""), (sheet.texts(was_calculated), [])


def _is_true(flag: str | None) -> bool:
    return flag in ("1", "true")


def _xlsx_cells(archive: ZipFile, path: str) -> Iterator[tuple[Position, Element]]:
    """Yield the cells of a sheet. A row or a cell without an address follows the one before."""
    row, columns = -1, {"": -1}
    with archive.open(path) as stream:
        for _, element in iterparse(stream):
            if not element.tag.endswith("row") or _local(element.tag) != "row":
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                address = cell.get("r", "")
                if letters := address.rstrip("0123456789"):
                    if letters not in columns:
                        digits = enumerate(reversed(letters.upper().encode()))
                        columns[letters] = sum((code - 64) * 26**n for n, code in digits) - 1
                    row, column = int(address[len(letters) :]) - 1, columns[letters]
                else:
                    column += 1
                yield (row, column), cell
            element.clear()


def _add_xlsx_cell(sheet: _Sheet, at: Position, cell: Element, shown_as: str | None) -> None:
    kind = cell.get("t", "n")
    children = {_local(child.tag): (child.text or "").strip() for child in cell}
    value = children.get("v", "")
    if kind == "e":
        sheet.faults[at] = value[:20] or "#N/A"
    elif "f" in children and not value:
        if "is" not in children and (kind != "str" or "v" not in children):
            sheet.faults[at] = _NO_RESULT
        elif kind == "str":
            sheet.add_result(at, "")  # empty text is a placeholder as zero is
    elif value:
        if "f" in children:
            sheet.add_result(at, value)
        if kind in ("n", "d"):
            sheet.add_value(at, value, shown_as)


def _ods_sheets(archive: ZipFile, cells_left: int) -> Sheets:
    styles = _OdsStyles()
    if "styles.xml" in archive.namelist():
        for element in fromstring(archive.read("styles.xml")).iter():
            styles.add(element)
    sheet, row = _Sheet(), 0
    merged: list[tuple[Position, Position]] = []
    column_styles: list[str | None] = []
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            tag = _local(element.tag)
            if tag.endswith("style"):
                styles.add(element)
            elif tag == "table-column":
                own = _attributes(element)
                count = min(int(own.get("number-columns-repeated", 1)), 2**14 - len(column_styles))
                column_styles += [own.get("default-cell-style-name")] * count
            elif tag == "table-row":
                height = int(_attributes(element).get("number-rows-repeated", 1))
                for columns, cell in _ods_cells(element):
                    if (cells_left := cells_left - height * len(columns)) < 0:
                        raise MemoryError
                    own = _attributes(cell)
                    for at in product(range(row, row + height), columns):
                        inherited = column_styles[at[1]] if at[1] < len(column_styles) else None
                        style = own.get("style-name", inherited)
                        _add_ods_cell(sheet, at, cell, styles.shown_as(style))
                        rows = int(own.get("number-rows-spanned", 1))
                        width = int(own.get("number-columns-spanned", 1))
                        if rows * width > 1:
                            merged.append((at, (at[0] + rows - 1, at[1] + width - 1)))
                row += height
                element.clear()
            elif tag == "table":
                yield _attributes(element).get("name", ""), (sheet.texts(False), merged)
                sheet, row, merged, column_styles = _Sheet(), 0, [], []


def _ods_cells(row: Element) -> Iterator[tuple[range, Element]]:
    """Yield the cells of a row that hold a value or a formula, with the columns they fill."""
    column = 0
    for cell in row:
        own = _attributes(cell)
        columns = range(column, column := column + int(own.get("number-columns-repeated", 1)))
        if _local(cell.tag) == "table-cell" and ("value-type" in own or "formula" in own):
            yield columns, cell


def _add_ods_cell(sheet: _Sheet, at: Position, cell: Element, shown_as: str | None) -> None:
    own = _attributes(cell)
    paragraph = cell.find("{*}p")
    text = "" if paragraph is None else "".join(paragraph.itertext())
    # LibreOffice marks an error in a second value-type. Others save a zero, and show the error.
    marked = any(_local(name) == "value-type" and kind == "error" for name, kind in cell.items())
    if marked or ("formula" in own and re.match(r"#[^\W\d]|Err:\d", text)):
        sheet.faults[at] = text[:20] or "#N/A"
    elif "formula" in own and paragraph is not None:
        sheet.has_results = True  # only a spreadsheet writes what it showed
    elif "formula" in own and "value" in own:
        sheet.add_result(at, own["value"])
    elif "formula" in own and not any(name.endswith("-value") for name in own):
        sheet.faults[at] = _NO_RESULT
    if value := own.get("value") or own.get("date-value"):
        sheet.add_value(at, value, "percent" if own.get("value-type") == "percentage" else shown_as)


class _OdsStyles:
    """Knows which styles of an ODS file show a date as its weekday alone."""

    def __init__(self) -> None:
        self.weekday_formats: set[str] = set()
        self.styles: dict[str | None, dict[str, str]] = {}

    def add(self, element: Element) -> None:
        own, parts = _attributes(element), {_local(child.tag) for child in element}
        if _local(element.tag) == "style":
            self.styles[own.get("name", "")] = own
        elif "day-of-week" in parts and parts.isdisjoint({"day", "month", "year"}):
            self.weekday_formats.add(own.get("name", ""))

    def shown_as(self, name: str | None) -> str | None:
        style = self.styles.get(name, {})
        inherited = self.styles.get(style.get("parent-style-name"), {})
        is_weekday = (inherited | style).get("data-style-name") in self.weekday_formats
        return "weekday" if is_weekday else None
