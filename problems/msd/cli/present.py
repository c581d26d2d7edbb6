"""Handing a result to the user: files, then stdout, with notes on stderr."""

import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn, Protocol

import click

from easylocal.cli.exit_codes import CommandError, describe
from easylocal.errors import InputError
from problems.msd.cli.paths import PATH
from problems.msd.report import Report
from problems.msd.report.formatting import count, printable
from problems.msd.report.json_text import json_text

__all__ = ["deliver", "finish", "note", "output_options", "present"]

_PIPE_WIDTH = 200  # a pipe has no width, and a week should stay on one line


class _Presentable(Protocol):
    def save(self, path: Path) -> None: ...

    def to_dict(self) -> dict[str, Any]: ...


def output_options(
    files: str = "a .html, .xlsx, .csv, .json, .png or .svg file",
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Add `--json` and `-o`, which writes such `files`, passed as `as_json` and `outputs`."""
    as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
    outputs = click.option(
        "-o",
        "--output",
        "outputs",
        metavar="OUT",
        multiple=True,
        type=PATH,
        help=f"Write {files}. Repeatable.",
    )
    return lambda command: as_json(outputs(command))


def note(text: str) -> None:
    """Say something on stderr."""
    click.echo(printable(text), err=True)


def deliver(
    report: _Presentable, as_json: bool, outputs: Sequence[Path], one_of_several: Path | None = None
) -> list[str]:
    """Write `report` to each of the `outputs`, and print it as tables or `as_json`.

    `one_of_several` is the input to name, if the command has several. An output that fails stops
    nothing else: a message for each is returned, to be passed to `finish`.
    """
    failures = []
    for path in outputs:
        try:
            report.save(path)
        except InputError as failure:
            failures.append(str(failure))
        except Exception as error:  # such as a lack of memory for a large chart
            failures.append(f"{path}: cannot be written: {describe(error)}")
    if as_json and one_of_several:
        click.echo(json.dumps({"file": str(one_of_several), **report.to_dict()}))
    elif as_json:
        click.echo(json_text(report.to_dict()))
    else:
        _print_tables(report, one_of_several)
    return failures


def present(
    report: Report, as_json: bool, outputs: Sequence[Path], one_of_several: Path | None = None
) -> list[str]:
    """`deliver` the report of a plan, and then say which rules it breaks."""
    failures = deliver(report, as_json, outputs, one_of_several)
    if as_json and report.advice:
        for line in report.advice.lines():
            note(line)
    if broken := report.outcome.broken_rules:
        plan = f"The plan for {one_of_several}" if one_of_several else "The plan"
        note(f"{plan} breaks {count(len(broken), 'rule')}:")
        for rule in broken:
            note(f"  {rule}")
    if outputs and not failures:
        note(f"Wrote {', '.join(map(str, outputs))}.")
    return failures


def finish(exit_code: int, failures: list[str]) -> NoReturn:
    """End the command with `exit_code`, or with an error if there are `failures` of outputs."""
    if failures:
        raise CommandError(" ".join(failures))
    raise SystemExit(exit_code)


def _print_tables(report: _Presentable, heading: Path | None) -> None:
    from rich.console import Console

    console = Console(width=None if sys.stdout.isatty() else _PIPE_WIDTH)
    if heading:
        console.out(f"\n{printable(str(heading))}", style="underline", highlight=False)
    console.print(report, crop=False)  # a long command must stay whole
