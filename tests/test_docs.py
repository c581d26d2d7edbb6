"""Every snippet of the README and the docs runs, and every link leads somewhere.

A page's blocks run in order, in a folder that holds a copy of examples/. Python blocks share one
namespace. Of a shell block, the lines that call `msd` or `easylocal` run. A block with a title
is written to the file of that name.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(os.environ.get("DOCS_ROOT") or Path(__file__).parents[1])  # see `make released-docs`
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
PRELUDE = """import pathlib, subprocess, warnings, easylocal
warnings.simplefilter("error", easylocal.FallbackWarning)"""


def script_of(page):
    parts = []
    for language, title, text in BLOCK.findall(page.read_text()):
        if title:
            parts.append(f"pathlib.Path({title!r}).write_text({text!r})")
        elif language == "python":
            parts.append(text)
        elif language == "sh":
            lines = text.replace("\\\n", " ").splitlines()
            commands = [line for line in lines if line.startswith(("msd ", "easylocal "))]
            parts += [f"subprocess.run({line!r}, shell=True, check=True)" for line in commands]
    return "\n".join(parts)


@pytest.mark.parametrize("page", [*filter(script_of, PAGES)], ids=lambda page: page.name)
def test_the_snippets_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "page.py").write_text(f"{PRELUDE}\n{script_of(page)}\n")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        [sys.executable, "page.py"],
        cwd=tmp_path,
        env={**os.environ, "PATH": path, "MPLBACKEND": "agg"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", BLOCK.sub("", page.read_text()))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
