"""A group of subcommands that are imported only when they run, so that help is instant."""

import atexit
import gc
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from easylocal.cli.exit_codes import ERROR, errors_as_exits
from easylocal.cli.streams import tolerant_streams
from easylocal.errors import suggest
from easylocal.signals import sigterm_as_ctrl_c

__all__ = ["LazyGroup"]


class LazyGroup(click.Group):
    """The command `name`, which ends as `exit_codes` says, and treats SIGTERM as Ctrl-C.

    `summaries` holds a line of help for each subcommand. The module of that name in `package`
    holds the subcommand as `command`. `runs_plug_ins` says whether it runs its users' code.
    Other `options` are those of `click.Group`.
    """

    def __init__(
        self,
        name: str,
        *,
        package: str,
        summaries: Mapping[str, str],
        runs_plug_ins: bool = False,
        **options: Any,
    ) -> None:
        settings = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
        super().__init__(name, context_settings=settings, **options)
        self._package = package
        self._runs_plug_ins = runs_plug_ins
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

    def main(self, *arguments: Any, **options: Any) -> Any:
        with (
            _collecting_seldom(),
            sigterm_as_ctrl_c(),
            tolerant_streams() as stdout,
            warnings.catch_warnings(),
        ):
            warnings.showwarning = _show_warning
            try:
                return super().main(*arguments, **options)
            finally:
                stdout.flush()
                if stdout.error:
                    cause = stdout.error.strerror
                    click.echo(f"Error: standard output cannot be written ({cause}).", err=True)
                    sys.exit(ERROR)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with errors_as_exits():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with errors_as_exits(runs_plug_ins=self._runs_plug_ins):
            return super().invoke(ctx)


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Spare a short command the garbage collector, which would take a fifth of its time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, *thresholds[1:])
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        gc.freeze()  # or all that the command has made would be looked at at once
        gc.set_threshold(*thresholds)
        gc.unfreeze()


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    click.echo(f"Warning: {message}", err=True)
