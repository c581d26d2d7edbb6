"""The values that each parameter of a study may take."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from easylocal.arguments import check_flag, check_number
from easylocal.errors import InputError, suggest

if TYPE_CHECKING:
    from optuna import Trial

__all__ = ["Range", "find_ranges"]

_KEYS = ("low", "high", "log", "choices")
_FORM = "Write { low = 1, high = 100 } for a range, or { choices = [1, 100] } for single values."
_LARGEST = 10**15
_MOST_RANGES, _MOST_CHOICES, _DEEPEST = 100, 1000, 100


@dataclass(frozen=True)
class _Interval:
    low: float
    high: float
    log: bool

    def draw(self, trial: "Trial", name: str) -> Any:
        if isinstance(self.low, int) and isinstance(self.high, int):
            return trial.suggest_int(name, self.low, self.high, log=self.log)
        drawn = trial.suggest_float(name, self.low, self.high, log=self.log)
        # Further digits would be noise in a solver file, and may differ between machines.
        digits = 3 - math.floor(math.log10(drawn if self.log else self.high - self.low))
        return float(min(max(round(drawn, digits), self.low), self.high))


@dataclass(frozen=True)
class _Choices:
    values: list[Any]

    def draw(self, trial: "Trial", name: str) -> Any:
        """Optuna chooses a position, as a value may be a list or a table."""
        return self.values[trial.suggest_categorical(name, range(len(self.values)))]


Range = _Interval | _Choices


def find_ranges(table: object) -> dict[str, Range]:
    """Return each range under its dotted key, in an order that does not depend on the file's."""
    if not isinstance(table, Mapping) or not table:
        raise InputError(f"ranges is {table!r}. Use a table that gives each parameter its range.")
    ranges = dict(sorted(_ranges(table, []), key=lambda pair: pair[0]))
    if len(ranges) > _MOST_RANGES:
        raise InputError(f"ranges has {len(ranges)} parameters. Tune at most {_MOST_RANGES}.")
    return ranges


def _ranges(table: Mapping[str, Any], steps: list[str]) -> Iterator[tuple[str, Range]]:
    """TOML turns a bare dotted key into nested tables, of which the innermost is the range."""
    for key, value in table.items():
        path = ".".join([*steps, str(key)])
        if not isinstance(value, Mapping) or not value or len(steps) > _DEEPEST:
            raise InputError(f"ranges.{path} is {value!r}. {_FORM}")
        if any(name in _KEYS and not isinstance(item, Mapping) for name, item in value.items()):
            yield path, _range(f"ranges.{path}", value)
        else:
            yield from _ranges(value, [*steps, str(key)])


def _range(place: str, table: Mapping[str, Any]) -> Range:
    for key in table:
        if key not in _KEYS:
            raise InputError(f"{place} has no key {key!r}. {suggest(key, _KEYS)}")
    if table.keys() == {"choices"}:
        choices = table["choices"]
        if not isinstance(choices, list | tuple) or not 1 <= len(choices) <= _MOST_CHOICES:
            raise InputError(f"{place}.choices is {choices!r}. List 1 to {_MOST_CHOICES} values.")
        return _Choices(list(choices))
    if table.keys() - {"log"} != {"low", "high"}:
        raise InputError(f"{place} has the keys {', '.join(table)}. {_FORM}")
    low, high = (check_number(f"{place}.{end}", table[end]) for end in ("low", "high"))
    log = check_flag(f"{place}.log", table.get("log", False))
    if not -_LARGEST <= low < high <= _LARGEST or (log and low <= 0):
        bounds = "0 < low < high <= 1e15" if log else "-1e15 <= low < high <= 1e15"
        raise InputError(f"{place} goes from {low:g} to {high:g}. Use {bounds}.")
    return _Interval(table["low"], table["high"], log)
