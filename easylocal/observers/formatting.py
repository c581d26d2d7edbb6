"""Numbers and tables as people read them."""

from collections.abc import Sequence

__all__ = ["cost_text", "number_text", "table_text"]


def number_text(number: float) -> str:
    """Write a whole number in full, and any other without the noise in its last digits."""
    return str(int(number)) if number % 1 == 0 and abs(number) < 1e21 else f"{number:.10g}"


def cost_text(cost: float, violations: float) -> str:
    text = f"cost {number_text(cost)}"
    return f"{text}, violations {number_text(violations)}" if violations else text


def table_text(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Align a column of names to the left, and the others to the right."""
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
        for row in (headings, *rows)
    )
