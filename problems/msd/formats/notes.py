"""Tell the caller what was assumed while a file was read."""

import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

__all__ = ["InputNote", "OnNote", "announce"]

OnNote = Callable[[str], object]


class InputNote(UserWarning):
    """A file left something open, and this is what was assumed."""


def announce(path: Path, notes: Iterable[str], on_note: OnNote | None) -> None:
    """Give each note to `on_note`, or else warn the caller of `read`."""
    for note in dict.fromkeys(notes):
        if on_note is None:
            warnings.warn(f"{path}: {note}", InputNote, stacklevel=3)
        else:
            on_note(f"{path}: {note}")
