"""`msd solve`: a plan for each file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from easylocal.cli.exit_codes import BROKEN_RULE, INTERRUPTED
from easylocal.signals import interrupt_postponed
from problems.msd.cli.file_arguments import file_arguments
from problems.msd.cli.instance_options import InstanceOptions, instance_options
from problems.msd.cli.paths import PATH, check_outputs, names_of, path_for
from problems.msd.cli.present import finish, note, output_options, present
from problems.msd.cli.search_options import (
    explaining_large_weights,
    search_arguments,
    search_options,
)
from problems.msd.formats import files_of
from problems.msd.model.checks import at
from problems.msd.model.instance import Instance
from problems.msd.model.outcome import Outcome
from problems.msd.model.plan import Plan
from problems.msd.report import Report, check_suffix

__all__ = ["command"]


@dataclass(frozen=True)
class _Job:
    file: Path
    instance: Instance
    start: Plan | None
    outputs: list[Path]
    checkpoint: Path | None


@click.command("solve")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=PATH)
@output_options()
@click.option("--prove", is_flag=True, help="Then prove the plan optimal, or bound the best cost.")
@search_options
@click.option("--target", type=float, metavar="COST", help="Stop at this cost or below.")
@click.option(
    "--checkpoint", type=PATH, metavar="FILE", help="Save the search here, and resume from it."
)
@instance_options
def command(
    files: tuple[Path, ...],
    as_json: bool,
    outputs: tuple[Path, ...],
    prove: bool,
    start: Path | None,
    checkpoint: Path | None,
    source: InstanceOptions,
    **flags: Any,
) -> None:
    """Find a shift plan for the demand in each FILE.

    FILE is a spreadsheet, a table in text, or a TOML, DBAI or MiniZinc file. Without a limit, the
    search stops when it no longer improves. Ctrl-C ends it early, with the best plan so far.

    With several files, each gets the whole limit and its own outputs: -o plan.html writes
    plan-north.html for north.csv. In -o, --start and --checkpoint, {name} stands for north.
    """
    for path in outputs:
        check_suffix(path)
    jobs = _prepare(files, source, start, outputs, checkpoint, Path(flags["solver"]))
    if prove:
        from problems.msd.exact import check_provable

        for job in jobs:
            with at(job.file):
                check_provable(job.instance)
    exit_code = 0
    failures: list[str] = []  # of outputs, after which the other files are still solved
    with search_arguments(**flags) as arguments:
        for done, job in enumerate(jobs, 1):
            with explaining_large_weights(job.instance):
                outcome, is_interrupted = _run(job, prove, arguments)
            try:
                with interrupt_postponed():
                    heading = job.file if len(jobs) > 1 else None
                    report = Report(outcome, file_arguments=file_arguments(job.file, source))
                    failures += present(report, as_json, job.outputs, heading)
            except KeyboardInterrupt:
                is_interrupted = True
            if outcome.broken_rules:
                note("No plan was found that keeps every rule. Relax one, or search for longer.")
                exit_code = BROKEN_RULE
            if is_interrupted:
                note("Interrupted: this is the best plan so far.")
                if waiting := jobs[done:]:
                    note(f"Not solved: {', '.join(str(job.file) for job in waiting)}.")
                exit_code = INTERRUPTED
                break
    finish(exit_code, failures)


def _prepare(
    files: tuple[Path, ...],
    source: InstanceOptions,
    start: Path | None,
    outputs: tuple[Path, ...],
    checkpoint: Path | None,
    solver: Path,
) -> list[_Job]:
    """Read every input and check every output, so that no mistake shows up after a search."""
    jobs, inputs, several = [], [solver], len(files) > 1
    for file, name in zip(files, names_of(files), strict=True):
        instance, plan = source.read(file), None
        inputs += files_of(file)
        if start:
            inputs.append(path_for(start, name, several=False))  # one plan may start them all
            plan = source.read_plan(inputs[-1], instance)
        paths = [path_for(path, name, several) for path in outputs]
        saved = path_for(checkpoint, name, several) if checkpoint else None
        jobs.append(_Job(file, instance, plan, paths, saved))
    check_outputs((path for job in jobs for path in [*job.outputs, job.checkpoint] if path), inputs)
    return jobs


def _run(job: _Job, prove: bool, arguments: dict[str, Any]) -> tuple[Outcome, bool]:
    """Return the outcome of `job`, and whether Ctrl-C cut it short."""
    arguments = arguments | {"start": job.start, "checkpoint": job.checkpoint}
    if prove:
        from problems.msd.cli.proving import solve_and_prove

        return solve_and_prove(job.instance, **arguments)
    from problems.msd.solvers import solve

    outcome = solve(job.instance, **arguments)
    return outcome, bool(outcome.search and outcome.search.interrupted)
