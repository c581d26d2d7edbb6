"""`msd generate`: a random instance with a planted plan."""

from pathlib import Path

import click

from problems.msd.cli.paths import PATH, check_outputs
from problems.msd.cli.present import note
from problems.msd.formats import write_instance
from problems.msd.formats.toml_writer import format_toml
from problems.msd.generate import generate
from problems.msd.model.outcome import Outcome
from problems.msd.report import Report, check_suffix
from problems.msd.report.formatting import count, number

__all__ = ["command"]


@click.command("generate", context_settings={"show_default": True})
@click.option("--shifts", default=10, metavar="N", help="The shifts in the planted plan.")
@click.option("--slot-minutes", default=30, metavar="MINUTES", help="The length of a slot.")
@click.option("--days", default=7, metavar="N", help="The length of the horizon.")
@click.option("--noise", default=0.0, metavar="P", help="The chance that a slot is off by one.")
@click.option("--seed", default=0, metavar="N", help="The same seed gives the same instance.")
@click.option("-o", "--output", type=PATH, metavar="OUT", help="Write a .toml or DBAI .txt file.")
@click.option("--plan", type=PATH, metavar="OUT", help="Write the planted plan, too.")
def command(
    shifts: int,
    slot_minutes: int,
    days: int,
    noise: float,
    seed: int,
    output: Path | None,
    plan: Path | None,
) -> None:
    """Draw a random plan, and print as TOML the instance whose demand it meets.

    The instance holds no trace of the plan. The plan's cost, which is said on stderr, is a target
    for a solver, though not always the optimum.
    """
    if plan:
        check_suffix(plan)
    check_outputs(filter(None, [output, plan]), inputs=[])
    planted = Outcome(*generate(shifts, slot_minutes, days, noise, seed))
    if output:
        write_instance(planted.instance, output)
    else:
        click.echo(format_toml(planted.instance), nl=False)
    if plan:
        Report(planted).save(plan)
    note(f"The planted plan has {count(shifts, 'shift')} and costs {number(planted.cost)}.")
