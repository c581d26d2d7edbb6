"""The flags of every command that takes a FILE of demand."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from os import PathLike
from typing import TYPE_CHECKING, Any

import click

from easylocal.errors import InputError

if TYPE_CHECKING:
    from problems.msd.model.instance import Instance
    from problems.msd.model.plan import Plan

__all__ = ["InstanceOptions", "instance_options", "say_note"]


def _flag(names: str, metavar: str | None, text: str, **settings: Any) -> click.Option:
    return click.Option(names.split(), metavar=metavar, help=text, **settings)


def _flags() -> list[click.Option]:
    count, many = {"type": click.IntRange(min=1)}, {"multiple": True}
    switch = {"is_flag": True}
    return [
        _flag(
            "--shift-type shift_types",
            "NAME=STARTS/LENGTHS[/DAYS]",
            "A shift type in place of the file's, like M=06:00-08:00/7h-9h or "
            "W=09:00/6h/Sat,Sun. Repeatable.",
            **many,
        ),
        _flag("--weights", "LIST", "Any of shortage=1,excess=1,shift=60."),
        _flag("--max-shifts", "N", "Use at most N shifts.", **count),
        _flag("--require required", "SHIFT", "Use this shift, like 06:00/8h. Repeatable.", **many),
        _flag("--forbid forbidden", "SHIFT", "Never use this shift. Repeatable.", **many),
        _flag("--start-step", "MINUTES", "Start only on multiples of this.", **count),
        _flag("--length-step", "MINUTES", "Last only multiples of this.", **count),
        _flag("--no-shortage", None, "Meet the demand at all times.", **switch),
        _flag(
            "--cyclic/--non-cyclic",
            None,
            "Whether the last night runs into the first day. It does unless the file says no.",
            default=None,
        ),
        _flag("--duties", None, "Count the file's duties-per-week criterion.", **switch),
        _flag(
            "--duties-per-week",
            "LIST",
            "Count duties per week, like least=4,most=5,hours_per_week=38.5,weight=1000.",
        ),
        _flag(
            "--break breaks",
            "NAME=WINDOW/LENGTH[/SHIFTS]",
            "A break for each worker, like Lunch=3h-5h/30m: 30 minutes, starting 3 to 5 hours into "
            "the shift. Add /6h-9h for only shifts of those lengths. Repeatable.",
            **many,
        ),
        _flag(
            "--max-workers",
            "[TYPE=]N",
            "At most N start on one day, in all or of a shift type. Repeatable.",
            **many,
        ),
        _flag("--max-hours", "HOURS", "At most so many hours of shifts a week.", type=float),
        _flag(
            "--open",
            "HOURS[/DAYS]",
            "Every shift lies within these hours, like 07:00-20:00/Mon-Fri. Repeatable.",
            **many,
        ),
        _flag("--volume", "COLUMN", "This column or sheet holds arrivals, not workers needed."),
        _flag("--handle-time", "TIME|COLUMN", "How long one arrival takes, like 3m."),
        _flag("--service-level", "PERCENT/SECONDS", "The target for a queue, like 80/20."),
        _flag("--patience", "TIME", "Callers hang up after so long on average, like 5m."),
        _flag("--max-occupancy", "SHARE", "Keep workers at most so busy, like 85%."),
        _flag("--shrinkage", "SHARE", "So many of those on duty are away, like 30%."),
        _flag("--per-worker", "N[/h]", "For work with no queue: 4 at a time, or 12/h."),
        _flag("--sheet", "NAME", "The sheet that holds the demand."),
        _flag("--column", "NAME", "The column or heading that has the workers needed."),
        _flag("--where", "COLUMN=VALUE", "Read only these rows. Repeatable.", **many),
        _flag(
            "--slot-minutes",
            "MINUTES",
            "The slot length of a table without times, or a finer one for any file.",
            **count,
        ),
        _flag("--first-time", "TIME", "When the first slot starts in a table without times."),
        _flag("--day-start", "TIME", "Earlier times belong to the night after the named day."),
        _flag("--days-in", "rows|columns", "Where the days are in a grid without labels."),
        _flag("--date-order", "day-first|month-first", "How to read 01/02/2026."),
        _flag("--decimal", "point|comma", "How to read 1.234 and 1,234."),
        _flag("--overlap", "add|largest", "What is needed where two rows cover the same time."),
        _flag("--encoding", "NAME", "The code page of a text file, like cp1250."),
    ]


@dataclass(frozen=True)
class InstanceOptions:
    """The values of those flags, ready to read files with."""

    values: dict[str, Any]

    def read(self, path: str | PathLike[str]) -> "Instance":
        """Read an instance, and say on stderr what was assumed."""
        from problems.msd.formats import read
        from problems.msd.model.rules import Rules

        values = dict(self.values)
        rules = Rules(**{name: values.pop(name) for name in vars(Rules()) if name != "duties"})
        values["duties"] = values.pop("duties_per_week") or values["duties"]
        values["where"] = _conditions(values["where"])
        return read(path, rules=rules, on_note=say_note, **values)

    def read_plan(self, path: str | PathLike[str], instance: "Instance") -> "Plan":
        """Read a plan for `instance`."""
        from problems.msd.formats import read_plan

        return read_plan(path, instance)


def instance_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the flags to a click command, which gets them as one argument, `source`."""
    flags = _flags()

    @wraps(command)
    def with_source(*args: Any, **kwargs: Any) -> Any:
        values = {str(flag.name): kwargs.pop(str(flag.name)) for flag in flags}
        return command(*args, source=InstanceOptions(values), **kwargs)

    # click's own decorators collect parameters here, last one first.
    vars(with_source).setdefault("__click_params__", []).extend(reversed(flags))
    return with_source


def _conditions(texts: tuple[str, ...]) -> dict[str, str]:
    conditions: dict[str, str] = {}
    for text in texts:
        column, equals, value = text.partition("=")
        if not equals or column in conditions:
            raise InputError(f"--where {text!r}: give each column once, like --where site=North.")
        conditions[column] = value
    return conditions


def say_note(note: str) -> None:
    """Say on stderr what was assumed, without characters that would steer a terminal."""
    shown = "".join(char if char.isprintable() else " " for char in note)
    click.echo(f"Note: {shown}", err=True)
