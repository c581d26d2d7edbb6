"""`easylocal test`."""

import traceback
from pathlib import Path
from typing import Any

import click

import easylocal
from easylocal.cli.exit_codes import BROKEN_RULE
from easylocal.cli.options import problem_options
from easylocal.errors import InputError, suggest

__all__ = ["command"]

_COUNT = click.IntRange(1)


@click.command("test")
@problem_options
@click.option(
    "--neighborhood", "names", metavar="NAME", multiple=True, help="Only this one. Repeatable."
)
@click.option(
    "--states", type=_COUNT, default=20, metavar="N", help="States to inspect. Default: 20."
)
@click.option("--moves", type=_COUNT, default=50, metavar="N", help="Moves in each. Default: 50.")
def command(
    problem_name: str,
    file: Path,
    instance: str | None,
    reading: dict[str, Any],
    names: tuple[str, ...],
    **options: Any,
) -> None:
    """Run the move tester on the neighborhoods of PROBLEM, with an instance in FILE.

    Of several instances it takes the first, unless one is named. Exits 1 on a fault.
    """
    problem = easylocal.find_problem(problem_name)
    if instance is None:
        manager = next(iter(problem.instances(file, **reading).values()))
    else:
        manager = problem.instance(file, instance, **reading)
    explorers = problem.explorers(manager)
    for name in names:
        if name not in explorers:
            raise InputError(f"neighborhood {name!r} is unknown. {suggest(name, explorers)}")
    try:
        report = easylocal.check_moves({n: explorers[n] for n in names or explorers}, **options)
    except easylocal.MoveError as error:
        if isinstance(error.__cause__, MemoryError):  # which is no fault of a move
            raise error.__cause__ from None
        if error.__cause__ is not None:
            traceback.print_exception(error.__cause__)
        click.echo(f"Error: {error}", err=True)
        raise SystemExit(BROKEN_RULE) from None
    click.echo(f"{report}\nNo fault found.")
