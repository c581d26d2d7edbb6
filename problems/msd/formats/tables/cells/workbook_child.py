"""The child process of `workbook.py`: a workbook on stdin, a JSON line per sheet on stdout.

It is run by its path and imports nothing of the project, so that it starts fast and stays small.
"""

import io
import json
import posixpath
import re
import sys
import zipfile
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2 * 2**30
_DURATION = re.compile(r"PT(\d{1,5})H(\d\d?)M(\d\d?(?:\.\d+)?)S")  # 24:00 and later, in ODS
# Calamine gives an error value, or a formula that was never calculated, as an empty cell.
_FAULTY = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?:[^<>]*? t="e"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]{1,20})</v>'
    rb'|(?![^<>]* t="str")[^<>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)'
)


def _cell(value: object) -> str | float:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, str) and (match := _DURATION.fullmatch(value)):
        value = timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=float(match[3]))
    elif isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        if moment.year > 1904:
            moment += timedelta(seconds=0.5)  # binary fractions of a day fall just short
            return moment.isoformat(" ", "seconds").removesuffix(" 00:00:00")
        value = moment - datetime(*((1904, 1, 1) if moment.year == 1904 else (1899, 12, 31)))
        value = value if value == timedelta(1) else value % timedelta(1)  # 24:00, or a time
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        hours = minutes // 60 - 24 * (24 * 60 < minutes < 48 * 60)
        return f"{hours:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return " ".join(re.sub("[\ufeff\u200b\u200e\u200f]", "", str(value)[:300]).split())


def _faulty_cells(content: bytes) -> dict[str, list[tuple[int, int, str]]]:
    """Find the cells of an XLSX file that hold no value, but are not empty either."""
    faults: dict[str, list[tuple[int, int, str]]] = {}
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(io.BytesIO(content)) as archive:
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(
            ".//{*}sheet"
        ):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            faults[sheet.get("name", "")] = [
                (
                    int(row) - 1,
                    sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters))) - 1,
                    error.decode(errors="replace") or "=formula without a saved result",
                )
                for letters, row, error in _FAULTY.findall(archive.read(paths[link][1:]))
            ]
    return faults


def _say(**message: object) -> None:
    print(json.dumps(message), flush=True)


def _convert(content: bytes, cells_left: int) -> None:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    faults = _faulty_cells(content)
    sheets = []
    # All are measured before any is converted, so that a refusal comes soon.
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            _say(sheet=about.name)
            sheet = workbook.get_sheet_by_name(about.name)
            corners = [sheet.end or (-1, -1), *(f[:2] for f in faults.get(about.name, []))]
            height, width = (max(axis) + 1 for axis in zip(*corners, strict=True))
            if (cells_left := cells_left - height * width) < 0:
                raise MemoryError
            sheets.append((about, sheet, height, width))
    for about, sheet, height, width in sheets:
        rows = _rows(sheet, height, width)
        for row, column, text in faults.get(about.name, []):
            rows[row][column] = text
        used = {number: row for number, row in enumerate(rows, 1) if row.count("") < width}
        hidden = about.visible != SheetVisibleEnum.Visible
        _say(sheet=about.name, hidden=hidden, numbers=list(used), rows=list(used.values()))


def _rows(sheet: CalamineSheet, height: int, width: int) -> list[list[str | float]]:
    rows = [
        [*("" if value == "" else _cell(value) for value in row), *[""] * (width - len(row))]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    rows += [[""] * width for _ in range(height - len(rows))]
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        # A number merged over several days or hours holds for each of them.
        if top < height and left < width and isinstance(value := rows[top][left], float):
            for cells in rows[top : bottom + 1]:
                cells[left : right + 1] = [value] * len(cells[left : right + 1])
    return rows


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows has no cap; a lower one stays
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    try:
        _convert(sys.stdin.buffer.read(), int(sys.argv[1]))
    except MemoryError:
        sys.exit(1)
    except BaseException as error:  # a panic in Rust is no Exception
        _say(error=str(error) or type(error).__name__)
        sys.exit(1)


if __name__ == "__main__":
    main()
