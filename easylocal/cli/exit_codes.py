"""The exit codes of every command, and the one message that goes with an error."""

import os
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import click
from click.exceptions import Exit

from easylocal.errors import CompileError, CostError, CostTooLargeError, InputError
from easylocal.tracebacks import user_line

__all__ = ["BROKEN_RULE", "ERROR", "INTERRUPTED", "CommandError", "describe", "errors_as_exits"]

BROKEN_RULE = 1  # the result breaks a rule of the problem, or a plug-in one of the framework
ERROR = 2  # the command could not do all that it was asked to
INTERRUPTED = 130  # by Ctrl-C or SIGTERM

_TRACEBACK_VARIABLE = "EASYLOCAL_TRACEBACK"


class CommandError(click.ClickException):
    """Ends the command with a `message` and an `exit_code`."""

    def __init__(self, message: str, exit_code: int = ERROR) -> None:
        super().__init__(message)
        self.exit_code = exit_code  # type: ignore[misc]


@contextmanager
def errors_as_exits(*, runs_plug_ins: bool = False) -> Iterator[None]:
    """Turn whatever the block raises into one message and its exit code.

    In a command that `runs_plug_ins` of its users, a fault in their code is a broken rule.
    """
    try:
        yield
    except (click.ClickException, Exit):
        raise
    except (KeyboardInterrupt, click.Abort):
        click.echo("Interrupted.", err=True)
        raise Exit(INTERRUPTED) from None
    except Exception as error:
        exit_code = BROKEN_RULE if runs_plug_ins and _is_plug_in_fault(error) else ERROR
        raise CommandError(describe(error), exit_code) from None


def _is_plug_in_fault(error: Exception) -> bool:
    if isinstance(error, InputError | CompileError | CostTooLargeError | MemoryError | OSError):
        return False
    return isinstance(error, CostError) or user_line(error) is not None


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
