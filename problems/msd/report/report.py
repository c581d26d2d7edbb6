"""One plan or trade-off, in every form that it can take."""

import os
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from easylocal.errors import InputError, suggest
from easylocal.files import write_atomically
from problems.msd.model.outcome import Outcome, TradeOff
from problems.msd.report.advice import advise
from problems.msd.report.curve import Curve
from problems.msd.report.json_text import json_text
from problems.msd.report.sheets import break_rows, csv_text, plan_rows, tradeoff_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from rich.console import Console, ConsoleOptions, RenderResult

__all__ = ["Report", "check_suffix", "in_frame", "save_file"]

SUFFIXES = (".html", ".xlsx", ".csv", ".json", ".png", ".svg")


class Report:
    """Presents `result`, a plan or a trade-off: in a notebook as a page, in `rich` as tables.

    Of a trade-off it presents the plan with at most `shifts` shifts, or else the cheapest.

    For a plan with many shifts, `advice` gives the commands that find fewer, and else it is None.
    `file_arguments` are the words that stand for the demand in them: its file, and any flags.
    """

    def __init__(
        self,
        result: Outcome | TradeOff,
        shifts: int | None = None,
        *,
        file_arguments: Sequence[str] = ("FILE",),
    ) -> None:
        if not isinstance(result, Outcome | TradeOff):
            raise InputError(
                f"a {type(result).__name__} cannot be reported. "
                "Give what solve() or tradeoff() returned, or Outcome(instance, plan)."
            )
        if isinstance(file_arguments, str):
            raise InputError(f"file_arguments is {file_arguments!r}. Give a list of words.")
        self._result = result
        self._curve = None
        if isinstance(result, TradeOff):
            self._curve = Curve(result, result.best if shifts is None else shifts)
            self.outcome = result.outcomes[self._curve.chosen]
        elif shifts is None:
            self.outcome = result
        else:
            raise InputError(f"shifts={shifts} chooses among a trade-off's plans. Leave it out.")
        self.advice = advise(self.outcome, self._curve, list(map(str, file_arguments)))

    def to_dict(self) -> dict[str, Any]:
        """Return the plan or the trade-off as JSON holds it."""
        return self._result.to_dict()

    def html(self) -> str:
        """Return one self-contained page."""
        from problems.msd.report.page import render_page

        return render_page(self.outcome, self._curve, self.advice)

    def figure(self) -> "Figure":
        """Return a matplotlib figure: the plan against the demand, or the trade-off curve."""
        from problems.msd.report.figure import curve_figure, plan_figure

        return curve_figure(self._curve) if self._curve else plan_figure(self.outcome)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the report to `path`, which ends in .html, .xlsx, .csv, .json, .png or .svg."""
        save_file(path, self._content(check_suffix(path)))

    def _content(self, suffix: str) -> str | bytes:
        match suffix:
            case ".html":
                return self.html()
            case ".json":
                return json_text(self.to_dict()) + "\n"
            case ".csv" if self._curve:
                return csv_text(tradeoff_rows(self._curve.tradeoff))
            case ".csv":
                breaks = [[], *break_rows(self.outcome)] if self.outcome.plan.has_breaks else []
                return csv_text([*plan_rows(self.outcome), *breaks])
            case ".xlsx":
                from problems.msd.report.workbook import workbook_bytes

                return workbook_bytes(self.outcome, self._curve, self.advice)
            case _:
                from problems.msd.report.figure import image_bytes

                return image_bytes(self.figure(), suffix.lstrip("."))

    def __rich_console__(self, console: "Console", options: "ConsoleOptions") -> "RenderResult":
        from problems.msd.report.terminal import advice_lines, curve_tables, plan_tables

        # What comes last is what stays on the screen.
        yield from plan_tables(self.outcome, options)
        if self._curve:
            yield from curve_tables(self._curve, options)
        if self.advice:
            yield from advice_lines(self.advice)

    def _repr_html_(self) -> str:
        return in_frame("Shift plan", self.html())


def in_frame(title: str, page: str) -> str:
    """Return a page for a notebook, in a frame that keeps their styles apart."""
    return (
        f'<div><iframe title="{title}" sandbox srcdoc="{escape(page)}" '
        'style="width:100%;height:48rem;border:0"></iframe></div>'
    )


def save_file(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write a file in one step, or raise an InputError."""
    try:
        write_atomically(path, content)
    except OSError as error:
        raise InputError(
            f"{os.fspath(path)}: cannot be written ({error.strerror}). Choose another place."
        ) from None


def check_suffix(path: str | os.PathLike[str], known: Sequence[str] = SUFFIXES) -> str:
    """Return the suffix of a file that a report can be saved as, or refuse it."""
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(
            f"{os.fspath(path)}: the name's ending {suffix!r} is no format that this can be "
            f"written in. {suggest(suffix, known)}"
        )
    return suffix
