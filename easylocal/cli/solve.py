"""`easylocal solve`."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import easylocal
from easylocal.cli.exit_codes import BROKEN_RULE, INTERRUPTED, CommandError, describe
from easylocal.cli.options import problem_options
from easylocal.signals import interrupt_postponed

__all__ = ["command"]


@click.command("solve")
@problem_options
@click.option("--solver", metavar="NAME|FILE.toml", help="Default: the problem's own.")
@click.option("--time-limit", type=float, metavar="S", help="Stop after so many seconds of search.")
@click.option("--max-evaluations", type=int, metavar="N", help="Stop after pricing so many moves.")
@click.option("--target", type=float, metavar="COST", help="Stop at a feasible state this cheap.")
@click.option("--workers", type=click.IntRange(1), metavar="N", help="Search in N processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Search on a running Dask cluster.")
@click.option("--checkpoint", metavar="FILE", help="Save the search there, and resume from it.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
@click.pass_context
def command(
    ctx: click.Context,
    /,
    problem_name: str,
    file: Path,
    instance: str | None,
    reading: dict[str, Any],
    solver: str | None,
    scheduler: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Search an instance of PROBLEM in FILE, and print the best state.

    Exits 1 if that state violates a hard constraint. Ctrl-C prints the best state so far.
    """
    from easylocal.cli.result_text import as_record, as_text, infeasibility
    from easylocal.objects import state_text
    from easylocal.parallel import connect

    problem = easylocal.find_problem(problem_name)
    manager = problem.instance(file, instance, **reading)
    built = problem.solver(manager, solver)
    options = {name: value for name, value in options.items() if value is not None}
    failures: list[str] = []

    def convert(method: Callable[[Any, Any], Any], default: Callable[[Any], Any]) -> Any:
        """Apply the problem's `show` or `export` to the best state, or `default` if that fails."""
        try:
            return method(manager, result.state)
        except Exception as error:
            failures.append(f"the problem cannot present its state: {describe(error)}")
            return default(result.state)

    with connect(scheduler) as executor:
        if executor is not None:
            options["executor"] = executor
        result = built.solve(observers=[easylocal.ProgressDisplay()], **options)
        with interrupt_postponed():
            shown = convert(problem.show, state_text)
            if as_json:
                names = {"problem": problem_name, "file": str(file), "instance": instance}
                exported = convert(problem.export, lambda state: state)
                click.echo(json.dumps(as_record(result, manager, exported, shown, solver) | names))
            else:
                click.echo(f"{shown}\n\n{as_text(result, manager)}")
    if not result.feasible:
        click.echo(infeasibility(result, manager), err=True)
    if failures:
        raise CommandError(failures[0])
    if result.stop_reason == easylocal.StopReason.INTERRUPTED:
        ctx.exit(INTERRUPTED)
    ctx.exit(0 if result.feasible else BROKEN_RULE)
