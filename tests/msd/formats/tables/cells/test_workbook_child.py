"""A workbook is read, and a huge one refused, wherever the program has been put."""

import errno
import multiprocessing
import os
import signal
import subprocess
import sys

import openpyxl
import pytest

from problems.msd.formats.tables.cells import workbook
from tests.msd.formats.files import WEEK, by_day, grid, load, refusal, save

posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs signals and resource limits")

REFUSED_LIMITS = """
import resource
def refuse(*arguments): raise ValueError("current limit exceeds maximum limit")
resource.setrlimit = refuse
"""
TOO_LARGE = "sheet 'Demand' takes the workbook past the limit"


@pytest.fixture
def week(tmp_path):
    return save(tmp_path, {"Demand": grid()})


@pytest.fixture
def start_up(tmp_path, monkeypatch):
    """Return a function that gives the child some code to run before its own."""

    def install(code):
        (folder := tmp_path / "site").mkdir()
        (folder / "sitecustomize.py").write_text(code)
        monkeypatch.setenv("PYTHONPATH", str(folder))

    return install


@pytest.fixture
def child_only(monkeypatch):
    """Make reading in this process fail, so that it cannot hide a child that did not start."""
    monkeypatch.setitem(sys.modules, f"{workbook.__name__}_child", None)


def demand_in(path):
    return by_day(load(path)[0])


def with_stray_cell(path, row, column):
    book = openpyxl.load_workbook(path)
    book["Demand"].cell(row, column, "x")
    book.save(path)
    return path


def test_without_a_home_or_a_path(week, monkeypatch, child_only):
    for name in ("HOME", "USERPROFILE", "PATH"):
        monkeypatch.delenv(name, raising=False)
    assert demand_in(week) == WEEK.tolist()


def test_modules_in_the_working_folder_are_not_run(week, tmp_path, monkeypatch, child_only):
    for name in ("problems", "json", "python_calamine"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the file of the user ran')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    assert demand_in(week) == WEEK.tolist()


def test_in_a_daemonic_worker(week):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        sheets = pool.apply_async(workbook.read_sheets, [week.read_bytes()]).get(60)
    assert [sheet.rows for sheet in sheets] == [grid()]


@pytest.mark.parametrize(
    "code",
    [
        pytest.param("import sys; sys.modules['resource'] = None", id="no limits, as on Windows"),
        pytest.param(REFUSED_LIMITS, id="refused limits, as on macOS", marks=posix_only),
        pytest.param("import resource; del resource.RLIMIT_AS", id="one limit", marks=posix_only),
        pytest.param("import atexit; print(end='Hello'); atexit.register(print, 1)", id="a banner"),
    ],
)
def test_on_other_systems(week, start_up, code, child_only):
    start_up(code)
    assert demand_in(week) == WEEK.tolist()
    assert TOO_LARGE in refusal(with_stray_cell(week, 1_048_576, 10))


def test_with_another_encoding_of_stdout(week, monkeypatch, child_only):
    monkeypatch.setenv("PYTHONIOENCODING", "utf-16")
    assert demand_in(week) == WEEK.tolist()


@posix_only
def test_memory_is_watched_where_it_cannot_be_capped(week, start_up, child_only):
    start_up(
        REFUSED_LIMITS
        + """
import time, types, python_calamine
usage = types.SimpleNamespace(ru_maxrss=0)
resource.getrusage = lambda who: usage
def grow(file):
    usage.ru_maxrss = 2**32
    time.sleep(30)
python_calamine.CalamineWorkbook = types.SimpleNamespace(from_filelike=grow)
"""
    )
    assert "a sheet takes the workbook past the limit" in refusal(week)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems may refuse the limit")
@pytest.mark.parametrize(("before", "after"), [(2**30, 2**30), (2**33, 2**31)])
def test_the_cap_never_raises_a_limit(week, tmp_path, start_up, before, after):
    start_up(f"""
import atexit, pathlib, resource
resource.setrlimit(resource.RLIMIT_AS, ({before}, resource.getrlimit(resource.RLIMIT_AS)[1]))
record = pathlib.Path({str(tmp_path / "limit")!r})
atexit.register(lambda: record.write_text(str(resource.getrlimit(resource.RLIMIT_AS)[0])))
""")
    load(week)
    assert int((tmp_path / "limit").read_text()) == after


@posix_only
def test_a_parent_that_ignores_its_children_still_sees_a_failure(week):
    before = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        assert TOO_LARGE in refusal(with_stray_cell(week, 1_048_576, 10))
    finally:
        signal.signal(signal.SIGCHLD, before)


def no_more_processes(*arguments, **options):
    raise OSError(errno.EAGAIN, "Resource temporarily unavailable")


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (subprocess, "Popen", no_more_processes),
        (sys, "executable", None),
        (sys, "executable", "no-such-python"),
        (sys, "frozen", True),
    ],
)
def test_where_no_child_can_start(week, tmp_path, monkeypatch, owner, name, value):
    monkeypatch.setattr(owner, name, value, raising=False)
    assert demand_in(week) == WEEK.tolist()
    assert TOO_LARGE in refusal(with_stray_cell(week, 1_048_576, 10))
    assert "cannot be opened" in refusal(save(tmp_path, b"\xd0\xcf\x11\xe0 cut short", "a.xls"))


def test_where_the_child_does_not_find_its_library(week, start_up):
    start_up("import sys; sys.modules['python_calamine'] = None")
    assert demand_in(week) == WEEK.tolist()
