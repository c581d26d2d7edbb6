"""Running `msd` in this process."""

import json
import shlex
import sys
from pathlib import Path

from click.testing import CliRunner

from problems.msd.cli import main

TABLE_1 = Path(__file__).parents[3] / "examples" / "table1.toml"
PROCESS = [sys.executable, "-m", "problems.msd.cli"]
QUICK = "--max-evaluations 2000"


def msd(line, exit_code=0):
    result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result


def msd_json(line, exit_code=0):
    return json.loads(msd(f"{line} --json", exit_code).stdout)


def refusal(line):
    """Return the message of a command that must end with bad input, and print nothing else."""
    result = msd(line, exit_code=2)
    assert result.stdout == ""
    assert result.stderr.count("Error:") == 1
    return result.stderr
