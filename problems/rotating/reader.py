"""Musliu's text format: values in a fixed order, with # before a comment."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

from easylocal import InputError, read_text
from problems.rotating.instance import OFF, Bounds, Instance, Shift, check_bounds, check_sequence

__all__ = ["read"]


def read(path: str | os.PathLike[str]) -> Instance:
    """Read an instance. docs/rotating.md describes the format."""
    lines = _Lines(path)
    (days,) = lines.numbers(1, "the days of a row", least=1)
    (employees,) = lines.numbers(1, "the number of employees", least=1)
    (count,) = lines.numbers(1, "the number of shifts", least=1)
    required = [lines.numbers(days, f"the requirements of shift {n + 1}") for n in range(count)]
    shifts: list[Shift] = []
    for row in required:
        name, _, _, *block = lines.words(5, "a shift: name, start, length, least and most days")
        with lines.blame():
            if any(name == shift.name for shift in shifts):
                raise InputError(f"two shifts are named {name!r}. Rename one.")
            shifts.append(Shift(name, row, _bounds(block, f"shift {name}")))
    off_block = lines.bounds("days off")
    work_block = lines.bounds("work")
    pairs, triples = lines.numbers(2, "the numbers of forbidden sequences of two and three days")
    forbidden = []
    for _ in range(pairs + triples):
        forbidden.append(lines.words(None, f"{pairs + triples} forbidden sequences"))
        with lines.blame():
            check_sequence(forbidden[-1], [OFF, *(shift.name for shift in shifts)])
    lines.finish(f"the {pairs + triples} forbidden sequences")
    try:
        return Instance(employees, shifts, work_block, off_block, forbidden)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


class _Lines:
    """The lines that hold values. Errors name the line that was taken last."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = path
        self._number = 0
        words = (re.findall(r"[^\s;,\x1a]+", line.partition("#")[0]) for line in _text(path))
        self._rest = ((number, line) for number, line in enumerate(words, 1) if line)

    @contextmanager
    def blame(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self._path}, line {self._number}: {error}") from None

    def words(self, count: int | None, what: str) -> list[str]:
        self._number, words = next(self._rest, (0, []))
        if not words:
            raise InputError(f"{self._path}: it ends too early. Add {what}.")
        with self.blame():
            if count not in (None, len(words)):
                raise InputError(
                    f"{_quote(words)} is {len(words)} value(s). Give {count}, for {what}. "
                    "A comment starts with #."
                )
        return words

    def numbers(self, count: int, what: str, least: int = 0) -> list[int]:
        words = self.words(count, what)
        with self.blame():
            return [_whole(word, what, least) for word in words]

    def bounds(self, what: str) -> Bounds:
        words = self.words(2, f"the least and the most days of a block of {what}")
        with self.blame():
            return _bounds(words, what)

    def finish(self, last: str) -> None:
        self._number, words = next(self._rest, (0, []))
        with self.blame():
            if words:
                raise InputError(f"{_quote(words)} follows {last}. Count it, or remove it.")


def _text(path: str | os.PathLike[str]) -> list[str]:
    dashes = dict.fromkeys(map(ord, "\N{EN DASH}\N{EM DASH}\N{MINUS SIGN}"), OFF)
    return read_text(path).translate(dashes).split("\n")


def _bounds(words: list[str], what: str) -> Bounds:
    return check_bounds(what, [_whole(word, f"a block of {what}", 0) for word in words])


def _whole(word: str, what: str, least: int) -> int:
    if (match := re.fullmatch(r"(\d{1,9})(\.0{1,2})?", word)) and int(match[1]) >= least:
        return int(match[1])
    raise InputError(f"{_quote([word])} stands for {what}. Use a whole number of at least {least}.")


def _quote(words: list[str]) -> str:
    text = " ".join(words)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")
