"""What the `easylocal` command needs to know."""

from pathlib import Path
from typing import Any

from easylocal import NeighborhoodExplorer, Problem
from problems.roster.checker import violations
from problems.roster.instance import OFF, Cover, Instance, Person, Shift, blame
from problems.roster.manager import Rosterer
from problems.roster.moves import ReplansAndSwaps
from problems.roster.reader import read
from problems.roster.replanning import PricedReplanning
from problems.roster.state import Roster

__all__ = ["problem"]

_MOST_LISTED = 50


def _load(path: Path) -> Rosterer:
    instance = read(path)
    with blame(str(path)):
        return Rosterer(instance)


def _neighborhoods(manager: Rosterer) -> dict[str, NeighborhoodExplorer[Roster, Any]]:
    both = ReplansAndSwaps(manager)
    return {"replan": both.replans, "swap": both.swaps, "replan_or_swap": both}


def _samples() -> list[Rosterer]:
    people = [Person(name, min_minutes=960, max_run=3) for name in "AB"]
    cover = [Cover(day, "D", 1) for day in range(7)]
    return [Rosterer(Instance(7, [Shift("D", 480)], people, cover))]


def _show(manager: Rosterer, state: Roster) -> str:
    """A line per person, with a bar after each Sunday, and then what the checker finds."""
    instance, rows = manager.instance, manager.rows(state)
    table = {"": [str(day) for day in range(instance.days)]}
    table |= {name: [shift or OFF for shift in row] for name, row in rows.items()}
    margin, width = max(map(len, table)), max(len(cell) for row in table.values() for cell in row)
    gaps = [
        " | " if (instance.first_weekday + day) % 7 == 0 else " " for day in range(instance.days)
    ]
    lines = [
        f"{name:<{margin}}"
        + "".join(f"{gap}{cell:>{width}}" for gap, cell in zip(gaps, row, strict=True))
        for name, row in table.items()
    ]
    if broken := violations(instance, rows):
        lines += ["", "This roster breaks the rules:", *(f"  {s}" for s in broken[:_MOST_LISTED])]
        lines += [f"  and {len(broken) - _MOST_LISTED:,} more"] * (len(broken) > _MOST_LISTED)
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)


problem = Problem(
    description="Give each person their shifts, within their rules, to cover a demand",
    load=_load,
    neighborhoods=_neighborhoods,
    solvers={"default": Path(__file__).with_name("default.toml")},
    classes=[PricedReplanning],
    samples=_samples,
    show=_show,
    export=lambda manager, state: {"rows": manager.rows(state)},
)
