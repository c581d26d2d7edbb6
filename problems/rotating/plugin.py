"""What the `easylocal` command needs to know."""

from pathlib import Path

from easylocal import InputError, Problem
from problems.rotating.checker import violations
from problems.rotating.exchanges import Exchanges
from problems.rotating.instance import Instance, Shift
from problems.rotating.model import Rotation, Scheduler
from problems.rotating.reader import read

__all__ = ["problem"]


def _load(path: Path) -> Scheduler:
    instance = read(path)
    try:
        return Scheduler(instance)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _samples() -> list[Scheduler]:
    day = Shift("D", required=[2] * 7, block=(2, 5))
    return [Scheduler(Instance(employees=3, shifts=[day], work_block=(2, 5), off_block=(1, 4)))]


def _show(manager: Scheduler, state: Rotation) -> str:
    """A line per employee, and then what the checker finds."""
    instance, rows = manager.instance, manager.rows(state)
    width = max(map(len, [*instance.names, str(instance.days)]))
    table = [("row", range(1, instance.days + 1)), *enumerate(rows, 1)]
    lines = [
        f"{label:>{max(len(str(len(rows))), 3)}}  " + " ".join(f"{c:>{width}}" for c in cells)
        for label, cells in table
    ]
    if broken := violations(instance, rows):
        lines += ["", "This schedule breaks the rules:", *(f"  {line}" for line in broken)]
    return "\n".join(lines)


problem = Problem(
    description="Find a rotating workforce schedule that keeps every rule",
    load=_load,
    neighborhoods=lambda manager: {"exchange": Exchanges(manager)},
    solvers={"default": Path(__file__).with_name("default.toml")},
    samples=_samples,
    show=_show,
    export=lambda manager, state: {"rows": manager.rows(state)},
)
