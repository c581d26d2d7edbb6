"""The commands whose waits the suite `command` compares: ours, the first release's, and peers."""

import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.harness import ROOT, run_python
from benchmarks.shift_design import TABLE_1, read

__all__ = ["RELEASE", "after_an_edit", "empty_cache", "highs_on_table_1", "install_release"]

RELEASE = "b526a07"

_WATCHING = """
import json, sys, time
from easylocal import MultiStart, Observer, SteepestDescent

class Watch(Observer):
    def on_progress(self, progress):
        if progress.evaluations:
            times.setdefault("progress", time.time())
        return "compiled" in times
    def on_compile_progress(self, pending, done):
        if not pending:
            times["compiled"] = time.time()

times = {}
result = MultiStart(manager, SteepestDescent(swaps)).solve(time_limit=1, observers=[Watch()])
assert result.backend == "compiled"
print(json.dumps(times))
"""


def install_release(folder: Path) -> Path:
    """Install the first release into an environment in `folder`, and return its Python."""
    python, done = folder / "bin" / "python", folder / "installed"
    if not done.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        source = folder / "source.zip"
        subprocess.run(["git", "archive", "-o", source, RELEASE], cwd=ROOT, check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", source], check=True)
        done.touch()
    return python


@contextmanager
def empty_cache() -> Iterator[str]:
    """Yield a folder for compiled code. Deleting it ends the processes that compile into it."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield folder
    time.sleep(0.5)


def highs_on_table_1() -> float:
    """Return the seconds that a short script takes to prove Table 1's optimum."""
    instance = read(TABLE_1)
    shifts, weights, slot = instance.candidates, instance.weights, instance.slot_minutes
    data = {
        "demand": instance.demand.tolist(),
        "per_day": instance.slots_per_day,
        "shifts": list(zip(shifts.start.tolist(), shifts.length.tolist(), strict=True)),
        "weights": [weights.shortage * slot, weights.excess * slot, weights.shift],
    }
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "table1.json")).write_text(json.dumps(data))
        done = run_python(["-P", ROOT / "benchmarks" / "peers" / "short_highs.py", file])
    if done.stdout.strip() != "1140":
        raise ChildProcessError(f"the script for HiGHS gives {done.stdout}")
    return done.seconds


def after_an_edit() -> dict[str, float]:
    """Edit the tutorial's delta, and return the seconds to its first move and to machine code."""
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(), re.S)
    data, plug_in, _, delta = blocks[:4]
    with empty_cache() as cache:
        for edit in ("", "0 + "):
            edited = delta.replace("return ", f"return {edit}")
            text = f"{data}{plug_in}manager = Sequencer(jobs)\n{edited}{_WATCHING}"
            (script := Path(cache, "plug_in.py")).write_text(text)
            began = time.time()
            done = run_python([script], {"EASYLOCAL_CACHE_DIR": cache})
    return {name: at - began for name, at in json.loads(done.stdout.splitlines()[-1]).items()}
