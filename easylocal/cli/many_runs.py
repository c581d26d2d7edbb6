"""What `easylocal experiment` and `easylocal tune` share: options, a progress bar and a folder."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from easylocal.errors import InputError

__all__ = ["many_runs", "many_runs_options", "write_summary"]


def many_runs_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add FILE, --out, --workers and --scheduler."""
    path = click.Path(path_type=Path, readable=False)
    where = "Where results go. Default: NAME-results beside NAME.toml."
    decorators: list[Callable[[Any], Any]] = [
        click.argument("file", type=path),
        click.option("-o", "--out", type=path, metavar="FOLDER", help=where),
        click.option(
            "--workers", type=click.IntRange(1), metavar="N", help="Make N runs at a time."
        ),
        click.option(
            "--scheduler", metavar="ADDRESS", help="Make the runs on a running Dask cluster."
        ),
    ]
    for decorate in reversed(decorators):
        command = decorate(command)
    return command


@contextmanager
def many_runs(
    label: str, total: int, out: Path, scheduler: str | None
) -> Iterator[tuple[Any, Callable[[int], None]]]:
    """Yield the executor, and a function that shows how many of `total` are done."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from easylocal.parallel import connect

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    with connect(scheduler) as executor, bar:
        task = bar.add_task(label, total=total)
        try:
            yield executor, lambda done: bar.update(task, completed=done)
        except KeyboardInterrupt:
            click.echo(f"The finished runs are in {out}. The same command resumes.", err=True)
            raise


def write_summary(write: Callable[[Path], None], out: Path) -> None:
    """Call `write` on the folder `out`, and raise an InputError if it cannot be written."""
    try:
        write(out)
    except OSError as error:
        raise InputError(
            f"{out}: cannot write the summary there: {error.strerror}. Check the folder."
        ) from None
