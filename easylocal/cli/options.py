"""The arguments that several subcommands share."""

import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

__all__ = ["problem_options", "reading_option"]


def problem_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add PROBLEM, FILE, --instance, --option (passed as `reading`), --seed and --backend."""
    decorators: list[Callable[[Any], Any]] = [
        click.argument("problem_name", metavar="PROBLEM"),
        click.argument("file", type=click.Path(path_type=Path, readable=False)),
        click.option("--instance", metavar="NAME", help="Which one, in a file of several."),
        reading_option,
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


def reading_option(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add --option, which is passed as `reading`."""
    return click.option(
        "--option",
        "reading",
        metavar="KEY=VALUE",
        multiple=True,
        callback=_parse_pairs,
        help="An option of the problem's reader. Repeatable.",
    )(command)


def _parse_pairs(ctx: click.Context, _: click.Parameter, pairs: tuple[str, ...]) -> dict[str, Any]:
    """Read each value as TOML would, or else as plain text."""
    options = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not equals:
            raise click.BadParameter(f"{pair!r} has no value. Write KEY=VALUE.", ctx)
        try:
            options[key] = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            options[key] = text
    return options
