"""`msd check`: score a plan, and list the rules that it breaks."""

from pathlib import Path

import click

from easylocal.cli.exit_codes import BROKEN_RULE
from problems.msd.cli.file_arguments import file_arguments
from problems.msd.cli.instance_options import InstanceOptions, instance_options
from problems.msd.cli.paths import PATH, check_outputs
from problems.msd.cli.present import finish, note, output_options, present
from problems.msd.formats import files_of
from problems.msd.model.outcome import Outcome
from problems.msd.report import Report, check_suffix

__all__ = ["command"]


@click.command("check")
@click.argument("file", type=PATH)
@click.argument("plan", type=PATH)
@output_options()
@instance_options
def command(
    file: Path, plan: Path, as_json: bool, outputs: tuple[Path, ...], source: InstanceOptions
) -> None:
    """Score PLAN against the demand in FILE, and list the rules that it breaks.

    PLAN is a .json, .xlsx or .csv file that msd wrote, edited or not. The exit code is 1 if it
    breaks a rule. With -o, an edited plan gets a report of its own.
    """
    instance = source.read(file)
    outcome = Outcome(instance, source.read_plan(plan, instance))
    for path in outputs:
        check_suffix(path)
    check_outputs(outputs, [*files_of(file), plan])
    report = Report(outcome, file_arguments=file_arguments(file, source))
    failures = present(report, as_json, outputs)
    if not outcome.broken_rules:
        note("The plan keeps every rule.")
    finish(BROKEN_RULE if outcome.broken_rules else 0, failures)
