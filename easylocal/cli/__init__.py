"""The `easylocal` command, which gives every plug-in a command line."""

import click

from easylocal.cli.group import LazyGroup

__all__ = ["main"]

_COMMANDS = {
    "solve": "Search an instance of a problem, and print the best state.",
    "test": "Check a problem's moves and deltas on an instance.",
    "compile": "Compile a problem now, so that no later run waits.",
    "list": "List the installed problems, or what one of them offers.",
    "experiment": "Run solvers on many instances and seeds, and compare them.",
    "tune": "Search for the best parameters of a solver file.",
}


@click.group("easylocal", cls=LazyGroup, runs_plug_ins=True, package=__name__, summaries=_COMMANDS)
@click.version_option(package_name="easylocal")
def main() -> None:
    """Solve and test any local-search plug-in.

    A PROBLEM is an installed one, module:attribute or path/to/file.py:attribute.
    """
