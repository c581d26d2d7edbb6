"""Compiled code runs wherever the cache is missing."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from easylocal.backend import cache

PROGRAM = """
import pwd, resource
{obstacle}
from easylocal import compiled
from easylocal.backend import Backend
with Backend("compiled").active():
    print(compiled(lambda x: 2 * x)(21))
"""
VARIABLES = ("HOME", "XDG_CACHE_HOME", "EASYLOCAL_CACHE_DIR", "NUMBA_CACHE_DIR")


@pytest.mark.parametrize(
    ("obstacle", "has_home"),
    [
        ("pwd.getpwuid = {}.__getitem__", False),
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))", True),
    ],
    ids=["no home", "full disk"],
)
def test_code_is_compiled_without_a_cache(obstacle, has_home, tmp_path):
    (script := tmp_path / "program.py").write_text(PROGRAM.format(obstacle=obstacle))
    variables = {name: value for name, value in os.environ.items() if name not in VARIABLES}
    variables |= {"HOME": str(tmp_path)} if has_home else {}
    done = subprocess.run(
        [sys.executable, "-B", script], cwd=tmp_path, env=variables, capture_output=True, text=True
    )
    assert (done.stdout, done.stderr) == ("42\n", "")
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [script]


def test_an_unexpanded_home_is_no_folder(monkeypatch):
    for name in VARIABLES:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(cache, "user_cache_path", lambda *_, **__: Path("~/.cache/easylocal"))
    assert cache.cache_file("key", "toolchain") is None
