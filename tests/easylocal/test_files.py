import errno
import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from easylocal import files
from easylocal.files import write_atomically


def failing(number):
    def fail(*arguments):
        raise OSError(number, os.strerror(number))

    return fail


def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    (file := tmp_path / "plan").write_text("old")
    monkeypatch.setattr(os, "fsync", failing(errno.ENOSPC))
    with pytest.raises(OSError, match="No space"):
        write_atomically(file, "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_file_system_needs_neither_modes_nor_fsync(tmp_path, monkeypatch):
    (file := tmp_path / "plan").write_text("old")
    monkeypatch.setattr(os, "fsync", failing(errno.EINVAL))
    monkeypatch.setattr(shutil, "copymode", failing(errno.EPERM))
    write_atomically(file, "new")
    assert file.read_text() == "new"


def test_a_name_may_be_as_long_as_the_system_allows(tmp_path):
    write_atomically(file := tmp_path / ("班" * 85), "new")
    assert file.read_text() == "new"


def test_a_pipe_is_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with pytest.raises(OSError, match="a device or a pipe"):
        write_atomically(pipe, "new")
    assert pipe.is_fifo()


def test_windows_is_asked_again_while_the_file_is_open_elsewhere(tmp_path, monkeypatch):
    attempts = iter([failing(errno.EACCES), failing(errno.EACCES), Path.replace])
    monkeypatch.setattr(files, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(Path, "replace", lambda *paths: next(attempts)(*paths))
    write_atomically(tmp_path / "plan", "new")
    assert (tmp_path / "plan").read_text() == "new"
