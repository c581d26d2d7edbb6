"""The child process of `workbook.py`: a workbook on stdin, a JSON line per sheet on stdout.

It and `hidden_cells.py` are run by their paths and import nothing of the project, so that the
process starts fast and stays small.
"""

import io
import json
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from importlib.machinery import SourceFileLoader
from pathlib import Path
from threading import Thread
from time import sleep
from types import ModuleType
from typing import TYPE_CHECKING, Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

if TYPE_CHECKING:
    from problems.msd.formats.tables.cells.hidden_cells import Findings

__all__ = ["convert"]

Send = Callable[[dict[str, Any]], object]
Inspect = Callable[[bytes, int], dict[str, "Findings"]]

_MEMORY = 2 * 2**30
_MOST_MERGED = 20_000
_DURATION = re.compile(r"PT(\d{1,5})H(\d\d?)M(\d\d?(?:\.\d+)?)S")  # 24:00 and later, in ODS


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
        value = value % timedelta(1) if value.days < 0 else value
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        # Seconds mark 32:00:00 as a workbook's own: 32 hours as a length, and 08:00 as a time.
        in_full = seconds or minutes > 24 * 60
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if in_full else "")
    return " ".join(re.sub("[\ufeff\u200b\u200e\u200f]", "", str(value)[:300]).split())


def _send_sheets(content: bytes, cells_left: int, inspect: Inspect, send: Send) -> None:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    try:
        findings, may_hide_faults = inspect(content, cells_left), False
    except MemoryError:
        raise
    except Exception:  # xlrd fails on the names, notes and links of some sound files
        findings, may_hide_faults = {}, True
    sheets = []
    # All are measured before any is converted, so that a refusal comes soon.
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            send({"sheet": about.name})
            sheet = workbook.get_sheet_by_name(about.name)
            corners = [sheet.end or (-1, -1), *findings.setdefault(about.name, ({}, []))[0]]
            height, width = (max(axis) + 1 for axis in zip(*corners, strict=True))
            if (cells_left := cells_left - height * width) < 0:
                raise MemoryError
            sheets.append((about, sheet, height, width))
    for about, sheet, height, width in sheets:
        rows = _rows(sheet, findings[about.name], height, width)
        used = {number: row for number, row in enumerate(rows, 1) if row.count("") < width}
        hidden = about.visible != SheetVisibleEnum.Visible
        table: dict[str, Any] = {
            "sheet": about.name,
            "hidden": hidden,
            "may_hide_faults": may_hide_faults,
        }
        table["merged"] = (sheet.merged_cell_ranges or findings[about.name][1])[:_MOST_MERGED]
        send({**table, "numbers": [*used], "rows": [*used.values()]})
    send({"done": True})


def _rows(
    sheet: CalamineSheet, findings: "Findings", height: int, width: int
) -> list[list[str | float]]:
    texts, merged = findings
    rows = [
        [*("" if value == "" else _cell(value) for value in row), *[""] * (width - len(row))]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    rows += [[""] * width for _ in range(height - len(rows))]
    for (row, column), text in texts.items():
        rows[row][column] = text
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or merged:
        # A number merged over several days or hours holds for each of them.
        if top < height and left < width and isinstance(value := rows[top][left], float):
            for cells in rows[top : bottom + 1]:
                cells[left : right + 1] = [value] * len(cells[left : right + 1])
    return rows


def convert(content: bytes, max_cells: int, inspect: Inspect, send: Send) -> None:
    """Read a workbook. The last message to `send` is `done` or `error`, unless it is too large."""
    send({"started": True})
    try:
        _send_sheets(content, max_cells, inspect, send)
    except BaseException as error:  # a panic in Rust is no Exception
        if isinstance(error, KeyboardInterrupt | SystemExit):
            raise
        if not isinstance(error, MemoryError):
            send({"error": str(error) or type(error).__name__})


def _print(message: dict[str, Any]) -> None:
    # The record separator tells a message from whatever a site's start-up code prints.
    sys.stdout.buffer.write(f"\x1e{json.dumps(message)}\n".encode())
    sys.stdout.buffer.flush()


def _cap_memory() -> None:
    import resource

    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(AttributeError, ValueError, OSError):
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (soft if 0 <= soft < _MEMORY else _MEMORY, hard))
        if sys.platform != "darwin":  # macOS may accept the limit and then ignore it
            return

    def peak() -> int:
        unit = 1 if sys.platform == "darwin" else 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit

    def watch(inherited: int) -> None:
        while peak() < inherited + _MEMORY:
            sleep(0.02)
        os._exit(1)

    Thread(target=watch, args=[peak()], daemon=True).start()


if __name__ == "__main__":
    with suppress(ImportError):  # Windows has no resource limits
        _cap_memory()
    # Unlike runpy, a loader keeps the compiled file.
    loader = SourceFileLoader("hidden_cells", str(Path(__file__).with_name("hidden_cells.py")))
    loader.exec_module(hidden_cells := ModuleType(loader.name))
    convert(sys.stdin.buffer.read(), int(sys.argv[1]), hidden_cells.inspect_workbook, _print)
