"""A user's script with its own plug-in, and ways to run it and to watch its processes."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from tests.easylocal import tour

PATIENCE = 120  # seconds; only a hang takes so long


def write_script(folder, body, name="script.py"):
    """Write a script that defines the tour plug-in itself, and has no __main__ guard."""
    script = folder / name
    script.write_text(f"{Path(tour.__file__).read_text()}\nfrom easylocal import *\n{body}")
    return script


@contextmanager
def running(*arguments, cwd, **variables):
    """Start Python in a process group of its own, as a shell does, and end that group after."""
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    try:
        yield process
    finally:
        for member in group_of(process):
            with suppress(psutil.NoSuchProcess):
                member.kill()
        process.communicate()


def group_of(process):
    """Return the live processes of the group that `process` leads."""
    members = []
    for other in psutil.process_iter():
        with suppress(ProcessLookupError, psutil.NoSuchProcess):
            if os.getpgid(other.pid) == process.pid and other.status() != psutil.STATUS_ZOMBIE:
                members.append(other)
    return members


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return outcome
