"""One week of demand in every shape, and helpers that save and read it."""

import csv
import io
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from easylocal.errors import InputError
from problems.msd.formats import read

SAMPLES = Path(__file__).with_name("samples")
TABLE1 = Path(__file__).parents[3] / "examples" / "table1.toml"
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
DATES = [date(2026, 1, 12) + timedelta(day) for day in range(7)]
WEEK = np.random.default_rng(0).integers(1, 20, (7, 24))
CLOCK = [f"{hour:02}:00" for hour in range(25)]


def listing(header, row, week=WEEK):
    """A row per slot. `row(day, hour)` gives the cells before the workers."""
    slots = np.ndindex(week.shape)
    return [*([header] if header else []), *([*row(d, h), int(week[d, h])] for d, h in slots)]


def by_day_and_time():
    return listing(["Day", "Time", "Staff"], lambda d, h: [DAYS[d], CLOCK[h]])


def grid(days=DAYS, times=CLOCK, corner="Time", hours=range(24)):
    return [[corner, *days], *([times[h], *WEEK[:, h].tolist()] for h in hours)]


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def save(folder, content, name="demand.csv"):
    """Save rows or text as a text file, or a dict of sheets as a workbook."""
    path = folder / name
    if isinstance(content, dict):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for title, rows in content.items():
            sheet = workbook.create_sheet(title)
            for row in rows:
                sheet.append(row)
        workbook.save(path := path.with_suffix(".xlsx"))
    else:
        content = as_csv(content) if isinstance(content, list) else content
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def load(path, **options):
    """Return the instance and its notes, as one text."""
    notes = []
    instance = read(path, on_note=notes.append, **{"shift_types": ["M=06:00/8h"], **options})
    return instance, "\n".join(notes)


def by_day(instance):
    return instance.demand.reshape(instance.days, -1).tolist()


def refusal(path, **options):
    """Return the message with which a file is refused, without the file's name at its start."""
    with pytest.raises(InputError) as caught:
        load(path, **options)
    assert str(caught.value).startswith(f"{path}: ")
    return str(caught.value).removeprefix(f"{path}: ")
