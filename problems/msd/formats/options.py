"""The options by which a user says how a file is to be read."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from easylocal.errors import InputError, suggest
from problems.msd.model.checks import at, check_slot_minutes
from problems.msd.model.clock import parse_clock

__all__ = ["CHOICES", "SIZING", "ReadOptions", "flag_of"]

CHOICES = {
    "date_order": ("day-first", "month-first"),
    "decimal": ("point", "comma"),
    "days_in": ("rows", "columns"),
    "overlap": ("add", "largest"),
}
SIZING = ("handle_time", "service_level", "patience", "max_occupancy", "shrinkage", "per_worker")
"""The options that say how many workers a volume needs. `Volumes` checks them."""


def flag_of(name: str) -> str:
    """Return the flag of an option."""
    return f"--{name.replace('_', '-')}"


@dataclass(frozen=True)
class ReadOptions:
    """Where the demand is in a file and how it is written. Each field is a flag of `msd`."""

    sheet: str | None = None
    column: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    slot_minutes: int | None = None
    first_time: str | None = None
    day_start: str | None = None
    days_in: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    overlap: str | None = None
    volume: str | None = None
    handle_time: float | str | None = None
    service_level: str | None = None
    patience: float | str | None = None
    max_occupancy: float | str | None = None
    shrinkage: float | str | None = None
    per_worker: float | str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{name} is {value!r}. {suggest(str(value), choices)}")
        if self.slot_minutes is not None:
            object.__setattr__(self, "slot_minutes", check_slot_minutes(self.slot_minutes))
        for name in ("first_time", "day_start"):
            if (value := getattr(self, name)) is not None:
                with at(name):
                    parse_clock(str(value))
        if not isinstance(self.where, Mapping):
            raise InputError(f"where is {self.where!r}. Give a mapping like {{'site': 'North'}}.")
        for name in SIZING:
            if isinstance(value := getattr(self, name), list | dict | bool):
                raise InputError(f"{name} is {str(value)[:40]}. Give text or a number.")
        try:
            "a".encode(codecs.lookup(self.encoding or "utf-8").name)
        except (LookupError, ValueError):
            raise InputError(
                f"{self.encoding!r} is not an encoding. Try utf-8, cp1252 or cp1250."
            ) from None

    def given(self) -> dict[str, Any]:
        """Return the fields that are set."""
        return {name: value for name, value in vars(self).items() if value not in (None, {})}

    def over(self, own: Mapping[str, Any]) -> "ReadOptions":
        """Return these options, and a file's `own` where these say nothing."""
        return ReadOptions(**{**own, **self.given()})
