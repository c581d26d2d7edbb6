"""Users' text for a terminal, in which it is never taken for markup or control characters."""

from rich.text import Text

from problems.msd.report.formatting import printable

__all__ = ["as_line", "as_lines"]


def as_line(text: str, style: str = "") -> Text:
    """Return text as one line."""
    return Text(printable(text), style)


def as_lines(cell: object) -> Text:
    """Return a cell with its line breaks kept."""
    return Text("\n").join(map(as_line, str(cell).split("\n")))
