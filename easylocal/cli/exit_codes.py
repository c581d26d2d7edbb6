"""The exit codes of every command, and the one message that goes with an error."""

import os
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import click
from click.exceptions import Exit

from easylocal.errors import CompileError, CostError, InputError
from easylocal.tracebacks import user_line

__all__ = ["BROKEN_RULE", "ERROR", "INTERRUPTED", "CommandError", "describe", "errors_as_exits"]

BROKEN_RULE = 1  # there is a result, but it breaks a rule
ERROR = 2  # the command could not do all that it was asked to
INTERRUPTED = 130  # by Ctrl-C or SIGTERM

_TRACEBACK_VARIABLE = "EASYLOCAL_TRACEBACK"


class CommandError(click.ClickException):
    """Ends the command with its message and the exit code ERROR."""

    exit_code = ERROR


@contextmanager
def errors_as_exits() -> Iterator[None]:
    """Turn whatever the block raises into one message and its exit code."""
    try:
        yield
    except (click.ClickException, Exit):
        raise
    except (KeyboardInterrupt, click.Abort):
        click.echo("Interrupted.", err=True)
        raise Exit(INTERRUPTED) from None
    except Exception as error:
        raise CommandError(describe(error)) from None


def describe(error: Exception) -> str:
    """Return the message for `error`, which ends with its traceback only if the user asks."""
    if os.environ.get(_TRACEBACK_VARIABLE):
        return f"{error}\n{''.join(traceback.format_exception(error)).rstrip()}"
    if isinstance(error, InputError | CompileError | CostError):
        return str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory. Use a smaller instance, fewer workers or more memory."
    where = f" in {line}" if (line := user_line(error)) else ""
    what = f"{type(error).__name__}{where}: {error}".rstrip(".: ")
    return f"{what}. Set {_TRACEBACK_VARIABLE}=1 to see the traceback."
