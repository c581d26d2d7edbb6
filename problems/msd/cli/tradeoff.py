"""`msd tradeoff`: the best plan for each number of shifts."""

import sys
from pathlib import Path
from typing import Any

import click

from easylocal.cli.exit_codes import BROKEN_RULE, INTERRUPTED, describe
from easylocal.signals import interrupt_postponed
from problems.msd.cli.file_arguments import file_arguments
from problems.msd.cli.instance_options import InstanceOptions, instance_options
from problems.msd.cli.paths import PATH, check_outputs
from problems.msd.cli.present import finish, note, output_options, present
from problems.msd.cli.search_options import (
    explaining_large_weights,
    search_arguments,
    search_options,
)
from problems.msd.formats import files_of
from problems.msd.model.outcome import TradeOff
from problems.msd.report import Report, check_suffix

__all__ = ["command"]

_SHIFTS = click.IntRange(min=1)


@click.command("tradeoff")
@click.argument("file", type=PATH)
@output_options()
@click.option("--min-shifts", default=1, type=_SHIFTS, metavar="N", help="Begin the curve here.")
@click.option(
    "--choose", type=_SHIFTS, metavar="N", help="Show the plan for N shifts, not the cheapest."
)
@search_options
@instance_options
def command(
    file: Path,
    as_json: bool,
    outputs: tuple[Path, ...],
    min_shifts: int,
    choose: int | None,
    start: Path | None,
    source: InstanceOptions,
    **flags: Any,
) -> None:
    """Find the best plan for each number of shifts: what does one more shift buy?

    The curve ends at --max-shifts, or else three shifts past the cheapest plan, or at a perfect
    fit. Its knee is marked: the number after which shifts save little. The limits are for the
    whole curve. With -o, a .html or .xlsx file holds the curve and one plan, .json holds every
    plan, and .csv, .png and .svg hold the curve.
    """
    for path in outputs:
        check_suffix(path)
    instance = source.read(file)
    plan = source.read_plan(start, instance) if start else None
    check_outputs(outputs, [*files_of(file), Path(flags["solver"]), *filter(None, [start])])

    from problems.msd.solvers.tradeoff import tradeoff

    errors: list[Exception] = []
    with search_arguments(**flags) as arguments, explaining_large_weights(instance):
        curve = tradeoff(
            instance,
            min_shifts=min_shifts,
            start=plan,
            include=[choose] if choose else [],
            on_step=_show_step,
            on_error=errors.append,
            **arguments,
        )
        with interrupt_postponed():
            shifts = _nearest(curve, choose)
            report = Report(curve, shifts, file_arguments=file_arguments(file, source))
            failures = present(report, as_json, outputs)
    if errors:
        note("A search failed: these are the best plans found before it.")
        failures += map(describe, errors)
    elif curve.interrupted:
        note("Interrupted: these are the best plans so far.")
        finish(INTERRUPTED, failures)
    finish(BROKEN_RULE if report.outcome.broken_rules else 0, failures)


def _nearest(curve: TradeOff, choose: int | None) -> int | None:
    """Return `choose`, or else, with a note, the nearer end of a `curve` that lacks that number."""
    if choose is None or choose in curve.outcomes:
        return choose
    nearest = min(curve.outcomes) if choose < min(curve.outcomes) else max(curve.outcomes)
    note(
        f"Note: the curve has no plan for --choose {choose}, so the one for {nearest} is "
        "shown. --min-shifts and --max-shifts set its ends."
    )
    return nearest


def _show_step(done: int, total: int) -> None:
    if sys.stderr.isatty():
        line = f"\rTrying other numbers of shifts: {done} of {total}"
        click.echo(line, nl=done == total, err=True)
