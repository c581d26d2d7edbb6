"""The `msd` command. A subcommand's file is imported only when it runs, so help is instant."""

import click

from easylocal.cli.group import LazyGroup

__all__ = ["main"]

_COMMANDS = {
    "solve": "Find a shift plan for the demand in one or more files.",
    "tradeoff": "Show what each further shift buys.",
    "check": "Score a plan and list the rules that it breaks.",
    "roster": "Put names on the shifts of a plan.",
    "show": "Show a file as it was understood.",
    "init": "Write an example and a workbook to fill in.",
    "generate": "Make a random instance with a planted plan.",
}


@click.group("msd", cls=LazyGroup, package=__name__, summaries=_COMMANDS)
@click.version_option(package_name="easylocal")
def main() -> None:
    """Design shifts: choose a few, and staff them so that they fit the demand.

    \b
    To begin:
      msd init
      msd solve demand.xlsx -o plan.html
    """
