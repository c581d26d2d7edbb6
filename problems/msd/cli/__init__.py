"""The `msd` command. A subcommand's file is imported only when it runs, so help is instant."""

import io
import sys
import warnings
from importlib import import_module

import click

from easylocal.errors import CompileError, InputError, suggest
from problems.msd.cli.exit_codes import BAD_INPUT, INTERRUPTED

__all__ = ["main"]

_COMMANDS = {
    "solve": "Find a shift plan for the demand in one or more files.",
    "tradeoff": "Show what each further shift buys.",
    "check": "Score a plan and list the rules that it breaks.",
    "show": "Show a file as it was understood.",
    "init": "Write an example and a workbook to fill in.",
    "generate": "Make a random instance with a planted plan.",
}


class _Refusal(click.ClickException):
    exit_code = BAD_INPUT


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name = args[0]
        if name not in _COMMANDS and not name.startswith("-") and not ctx.resilient_parsing:
            fix = f"Try: msd solve {name}" if "." in name else suggest(name, _COMMANDS)
            ctx.fail(f"there is no command {name!r}. {fix}")
        _, command, rest = super().resolve_command(ctx, args)
        return name, command, rest

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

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
            except KeyboardInterrupt:
                click.echo("Interrupted.", err=True)
                ctx.exit(INTERRUPTED)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    click.echo(f"Warning: {message}", err=True)


@click.group(
    "msd",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="easylocal")
def main() -> None:
    """Design shifts: choose a few, and staff them so that they fit the demand.

    \b
    To begin:
      msd init
      msd solve demand.xlsx --shift-type Early=06:00-08:00/7h-9h -o plan.html
    """
