"""The places where a line can be redrawn."""

import sys
from typing import Any, Protocol

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

__all__ = ["NotebookScreen", "Screen", "TerminalScreen"]

_BAR_WIDTH = 16


class Screen(Protocol):
    def open(self, text: str) -> None: ...
    def draw(self, text: str, share: float | None = None) -> None: ...
    def close(self, text: str) -> None: ...


class TerminalScreen:
    """A line on stderr, which is wiped at the end to make room for the result."""

    def open(self, text: str) -> None:
        # No thread refreshes it, and stdout stays the caller's.
        self._live = Live(
            _line(text),
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
        )
        self._live.start(refresh=True)

    def draw(self, text: str, share: float | None = None) -> None:
        self._live.update(_line(text, share), refresh=True)

    def close(self, text: str) -> None:
        self._live.stop()


class NotebookScreen:
    """An output of the running cell. Unlike rich's Live, it needs no widget extension."""

    def open(self, text: str) -> None:
        self._handle: Any = sys.modules["IPython"].display.display(_line(text), display_id=True)

    def draw(self, text: str, share: float | None = None) -> None:
        self._handle.update(_line(text, share))

    def close(self, text: str) -> None:
        self.draw(text)


def _line(text: str, share: float | None = None) -> Table:
    line = Table.grid(padding=(0, 1))
    words = Text(text, no_wrap=True, overflow="ellipsis")
    if share is None:
        line.add_row(words)
    else:
        line.add_column(width=_BAR_WIDTH, no_wrap=True)
        line.add_row(ProgressBar(total=1, completed=share, width=_BAR_WIDTH), words)
    return line
