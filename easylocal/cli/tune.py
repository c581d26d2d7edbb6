"""`easylocal tune`."""

from pathlib import Path

import click

import easylocal
from easylocal.cli.exit_codes import BROKEN_RULE, CommandError
from easylocal.cli.many_runs import many_runs, many_runs_options, write_summary

__all__ = ["command"]


@click.command("tune")
@many_runs_options
def command(file: Path, out: Path | None, workers: int | None, scheduler: str | None) -> None:
    """Tune the solver that the study in FILE names, and test the best one on other instances.

    Each run is stored as it ends, so the same command resumes after any interruption. The best
    solver goes to best.toml in the results folder. Exits 1 if a run failed.
    """
    study = easylocal.load_study(file)
    out = out or file.with_name(f"{file.stem}-results")
    with many_runs("Candidates", study.trials, out, scheduler) as (executor, show):
        result = study.run(out, workers=workers, executor=executor, on_trials=show)
    click.echo(str(result))
    write_summary(result.write, out)
    click.echo(f"The best solver is {out / 'best.toml'}.", err=True)
    if result.failures:
        message = f"{len(result.failures)} runs failed. The same command makes them again."
        raise CommandError(message, BROKEN_RULE)
