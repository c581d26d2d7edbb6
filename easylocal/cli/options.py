"""The arguments that `solve` and `test` share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

__all__ = ["problem_options"]


def problem_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add PROBLEM, FILE, --instance, --seed and --backend."""
    decorators = [
        click.argument("problem_name", metavar="PROBLEM"),
        click.argument("file", type=click.Path(path_type=Path, readable=False)),
        click.option("--instance", metavar="NAME", help="Which one, in a file of several."),
        click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Default: 0."),
        click.option(
            "--backend",
            type=click.Choice(["auto", "compiled", "python"]),
            default="auto",
            help="Default: auto, which runs in Python what cannot be compiled.",
        ),
    ]
    for decorate in reversed(decorators):
        command = decorate(command)
    return command
