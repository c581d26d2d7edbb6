"""`easylocal experiment`."""

from pathlib import Path

import click

import easylocal
from easylocal.cli.exit_codes import BROKEN_RULE, CommandError
from easylocal.cli.many_runs import many_runs, many_runs_options, write_summary

__all__ = ["command"]


@click.command("experiment")
@many_runs_options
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
        with many_runs("Runs", len(experiment.jobs()), out, scheduler) as (executor, show):
            results = experiment.run(
                out,
                workers=workers,
                executor=executor,
                retry_failed=retry_failed,
                on_record=lambda record, done, total: show(done),
            )
    click.echo(str(results))
    write_summary(results.write, out)
    click.echo(f"The tables and the plot are in {out}.", err=True)
    if failed := sum(bool(record.error) for record in results.records):
        message = (
            f"{failed} of {len(results.records)} runs failed. --retry-failed makes them again."
        )
        raise CommandError(message, BROKEN_RULE)
