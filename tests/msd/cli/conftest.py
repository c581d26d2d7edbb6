import shutil

import pytest

from tests.msd.cli.running import TABLE_1


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A scratch working directory that holds Table 1 as week.toml."""
    shutil.copy(TABLE_1, tmp_path / "week.toml")
    monkeypatch.chdir(tmp_path)
    return tmp_path
