"""`easylocal list`."""

from pathlib import Path

import click

import easylocal

__all__ = ["command"]


@click.command("list")
@click.argument("problem_name", metavar="[PROBLEM]", required=False)
@click.argument("file", type=click.Path(path_type=Path, readable=False), required=False)
def command(problem_name: str | None, file: Path | None) -> None:
    """List the installed problems, or the solvers of PROBLEM.

    With FILE, list its instances, their components and their neighborhoods too.
    """
    from easylocal.discovery import installed_problems

    formatter = click.HelpFormatter(max_width=100)
    if problem_name is None:
        rows = [(name, _describe(name)) for name in installed_problems()]
        formatter.write_dl(rows or [("No problem is installed.", "")])
    else:
        formatter.write_dl(_contents(easylocal.find_problem(problem_name), file))
    click.echo(formatter.getvalue(), nl=False)


def _describe(name: str) -> str:
    try:
        return easylocal.find_problem(name).description
    except Exception as error:  # one broken plug-in must not hide the others
        return f"Cannot be loaded: {error}"


def _contents(problem: "easylocal.Problem[object]", file: Path | None) -> list[tuple[str, str]]:
    lists = {
        "description": [problem.description],
        "solvers": [*dict.fromkeys(["default", *problem.solvers])],
        "own classes": [cls.__name__ for cls in problem.classes],
    }
    if file is not None:
        instances = problem.instances(file)
        manager = next(iter(instances.values()))
        lists["instances"] = [*instances]
        lists["components"] = [type(component).__name__ for component in manager.components]
        lists["neighborhoods"] = [*problem.explorers(manager)]
    return [(heading, ", ".join(names)) for heading, names in lists.items() if any(names)]
