"""A group of subcommands that are imported only when they run, so that help is instant."""

import io
import sys
import warnings
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import click

from easylocal.errors import CompileError, CostError, InputError, suggest

__all__ = ["LazyGroup"]


class _Refusal(click.ClickException):
    exit_code = 2


class LazyGroup(click.Group):
    """Each name in `summaries` is a module of `package` that holds a click `command`.

    Bad input exits 2 with its one message, a wrong cost 1, and Ctrl-C 130.
    """

    def __init__(
        self, name: str, *, package: str, summaries: Mapping[str, str], **options: Any
    ) -> None:
        settings = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
        super().__init__(name, context_settings=settings, **options)
        self._package = package
        self._summaries = summaries

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._summaries)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self._summaries:
            return None
        command: click.Command = import_module(f"{self._package}.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name = args[0]
        if name not in self._summaries and not name.startswith("-") and not ctx.resilient_parsing:
            is_file = "." in name
            fix = f"Try: {self.name} solve {name}" if is_file else suggest(name, self._summaries)
            ctx.fail(f"there is no command {name!r}. {fix}")
        _, command, rest = super().resolve_command(ctx, args)
        return name, command, rest

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(self._summaries.items()))

    def invoke(self, ctx: click.Context) -> object:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # a name may not fit the locale's encoding
                stream.reconfigure(errors="backslashreplace")
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            try:
                return super().invoke(ctx)
            except (InputError, CompileError) as error:
                raise _Refusal(str(error)) from None
            except CostError as error:
                raise click.ClickException(str(error)) from None
            except KeyboardInterrupt:
                click.echo("Interrupted.", err=True)
                ctx.exit(130)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    click.echo(f"Warning: {message}", err=True)
