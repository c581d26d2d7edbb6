"""`easylocal compile`."""

from pathlib import Path
from typing import Any

import click

import easylocal
from easylocal.cli.options import reading_option

__all__ = ["command"]


@click.command("compile")
@click.argument("problem_name", metavar="PROBLEM")
@click.argument("files", metavar="[FILE]...", nargs=-1, type=click.Path(path_type=Path))
@click.option(
    "--solver",
    "solvers",
    metavar="NAME|FILE.toml",
    multiple=True,
    help="Compile only this one. Repeatable. Default: all of the problem's.",
)
@reading_option
def command(
    problem_name: str, files: tuple[Path, ...], solvers: tuple[str, ...], reading: dict[str, Any]
) -> None:
    """Fill the cache with the machine code of PROBLEM, so that no later run waits for it.

    The code serves all instances with the same types of data. FILE gives such an instance, unless
    the problem has samples of its own.
    """
    from easylocal.backend import cache
    from easylocal.backend.native.executable import file_of
    from easylocal.search.precompiling import fill_cache

    problem = easylocal.find_problem(problem_name)
    managers = [next(iter(problem.instances(file, **reading).values())) for file in files]
    if not (managers := managers or list(problem.samples())):
        raise easylocal.InputError(
            f"{problem_name} has no sample instance. Name a FILE of it, or give it `samples`."
        )
    folder = cache.writable_folder()
    display, keys = easylocal.ProgressDisplay(), set[str]()
    for name in solvers or list(problem.solvers) or ["default"]:
        built, refusals = [], []
        for manager in managers:
            try:
                built.append(problem.solver(manager, name))
            except easylocal.InputError as refusal:  # a solver need not suit every instance
                refusals.append(refusal)
        if not built and (solvers or not keys):
            raise refusals[0]
        for solver in built:
            keys |= fill_cache(solver, [display])
    if not all(file and file.exists() for file in map(file_of, keys)):
        raise easylocal.InputError(
            f"{folder}: not all machine code was kept. Check the free space."
        )
    click.echo(f"{folder} holds the machine code of {problem_name}. Programs: {len(keys)}.")
