"""`msd init`: write an example and a workbook to fill in."""

import os
import shlex
import subprocess
from itertools import chain, count
from pathlib import Path

import click

from easylocal.errors import InputError
from easylocal.files import write_atomically
from problems.msd.formats.examples import EXAMPLE_TOML, example_workbook

__all__ = ["command"]


@click.command("init")
@click.argument("folder", type=click.Path(path_type=Path), default=".")
def command(folder: Path) -> None:
    """Write demand.xlsx, a workbook to fill in, and example.toml, with comments, into FOLDER.

    Each is a whole problem that `msd solve` takes as it is. No file is overwritten.
    """
    workbook, example = folder / "demand.xlsx", folder / "example.toml"
    if taken := [str(path) for path in (workbook, example) if os.path.lexists(path)]:
        raise InputError(
            f"{' and '.join(taken)} would be overwritten. Name another folder, like: msd init fresh"
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_atomically(workbook, example_workbook())
        write_atomically(example, EXAMPLE_TOML)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written ({error.strerror}). Name another folder."
        ) from None
    click.echo(f"Wrote {workbook} and {example}. Fill in either one, then run:")
    names = chain(["plan.html"], (f"plan-{number}.html" for number in count(2)))
    unused = next(name for name in names if not os.path.lexists(name))
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    click.echo(f"  {join(['msd', 'solve', str(workbook), '-o', unused])}")
