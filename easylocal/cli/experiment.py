"""`easylocal experiment`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

import easylocal
from easylocal.cli.exit_codes import BROKEN_RULE, CommandError

if TYPE_CHECKING:
    from easylocal.experiments import Results

__all__ = ["command"]


@click.command("experiment")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option(
    "-o",
    "--out",
    type=click.Path(path_type=Path, readable=False),
    metavar="FOLDER",
    help="Where results go. Default: NAME-results beside NAME.toml.",
)
@click.option("--workers", type=click.IntRange(1), metavar="N", help="Make N runs at a time.")
@click.option("--scheduler", metavar="ADDRESS", help="Make the runs on a running Dask cluster.")
@click.option("--retry-failed", is_flag=True, help="Make the failed runs again.")
@click.option("--summary", is_flag=True, help="Only sum up the runs that are stored.")
def command(
    file: Path,
    out: Path | None,
    workers: int | None,
    scheduler: str | None,
    retry_failed: bool,
    summary: bool,
) -> None:
    """Make the runs that the experiment in FILE still lacks, and print their summary.

    Each run is stored as it ends, so the same command resumes after any interruption. The summary,
    CSV files and a time-to-target plot go to the results folder. Exits 2 if a run failed.
    """
    experiment = easylocal.load_experiment(file)
    out = out or file.with_name(f"{file.stem}-results")
    if summary:
        results = experiment.results(out)
        if not results.records:
            raise easylocal.InputError(f"{out}: it holds no run of {file}. Leave out --summary.")
        click.echo(f"{len(results.records)} of {len(experiment.jobs())} runs are made.", err=True)
    else:
        results = _run(experiment, out, workers, scheduler, retry_failed)
    click.echo(str(results))
    try:
        results.write(out)
    except OSError as error:
        raise easylocal.InputError(
            f"{out}: cannot write the summary there: {error.strerror}. Check the folder."
        ) from None
    click.echo(f"The tables and the plot are in {out}.", err=True)
    if failed := sum(bool(record.error) for record in results.records):
        message = (
            f"{failed} of {len(results.records)} runs failed. --retry-failed makes them again."
        )
        raise CommandError(message, BROKEN_RULE)


def _run(
    experiment: "easylocal.Experiment",
    out: Path,
    workers: int | None,
    scheduler: str | None,
    retry_failed: bool,
) -> "Results":
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from easylocal.parallel import connect

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    with connect(scheduler) as executor, bar:
        task = bar.add_task("Runs", total=len(experiment.jobs()))
        try:
            return experiment.run(
                out,
                workers=workers,
                executor=executor,
                retry_failed=retry_failed,
                on_record=lambda record, done, total: bar.update(task, completed=done),
            )
        except KeyboardInterrupt:
            click.echo(f"The finished runs are in {out}. The same command resumes.", err=True)
            raise
