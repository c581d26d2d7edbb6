"""The flags of every command that searches."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from easylocal.errors import CostError, InputError
from problems.msd.cli.paths import PATH
from problems.msd.model.instance import Instance
from problems.msd.model.limits import MAX_EXACT_COST

__all__ = ["budget_options", "explaining_large_weights", "search_arguments", "search_options"]

_OPTIONS = {
    "time_limit": click.option(
        "--time-limit", type=click.FloatRange(min=0), metavar="S", help="Search for S seconds."
    ),
    "start": click.option(
        "--start", type=PATH, metavar="PLAN", help="Begin with this plan, such as last period's."
    ),
    "workers": click.option(
        "--workers",
        type=click.IntRange(min=1),
        metavar="N",
        help="Search in N processes. The default is one, or all of a scheduler's.",
    ),
    "scheduler": click.option(
        "--scheduler", metavar="ADDRESS", help="Search on the Dask cluster at this address."
    ),
    "solver": click.option(
        "--solver",
        default="default",
        metavar="NAME|FILE.toml",
        help="default, paper, greedy, tabu, or a solver file.",
    ),
    "max_evaluations": click.option(
        "--max-evaluations",
        type=click.IntRange(min=0),
        metavar="N",
        help="Stop after pricing N moves. With a seed, this makes a run repeatable.",
    ),
    "seed": click.option(
        "--seed", default=0, type=click.IntRange(min=0), metavar="N", help="The default is 0."
    ),
    "backend": click.option(
        "--backend",
        default="auto",
        type=click.Choice(["auto", "compiled", "python"]),
        help="Run as machine code, or in Python.",
    ),
}


def search_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the flags to `command`, which passes all but `start` on to `search_arguments`."""
    for option in reversed(_OPTIONS.values()):
        command = option(command)
    return command


def budget_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add only the flags that say how long and on what a search runs."""
    for name in ("backend", "seed", "max_evaluations", "workers", "time_limit"):
        command = _OPTIONS[name](command)
    return command


@contextmanager
def search_arguments(scheduler: str | None, **flags: Any) -> Iterator[dict[str, Any]]:
    """Turn the flags into keyword arguments of `solve`, with any cluster connected meanwhile."""
    from easylocal import ProgressDisplay

    arguments = flags | {"observers": [ProgressDisplay()]}
    if scheduler is None:
        yield arguments
    else:
        from easylocal.parallel import connect

        with connect(scheduler) as executor:
            yield arguments | {"executor": executor}


@contextmanager
def explaining_large_weights(instance: Instance) -> Iterator[None]:
    """Name the weights of `instance` as the cause of a CostError, if they make costs round."""
    try:
        yield
    except CostError:
        weights = instance.weights
        minutes = int(instance.demand.sum()) * instance.slot_minutes
        largest = max(weights.shortage, weights.excess) * minutes
        largest += weights.shift * len(instance.candidates)
        if largest < MAX_EXACT_COST:
            raise
        raise InputError(
            f"the weights {weights} are too large for this demand: costs can reach {largest:.0e}, "
            f"and are exact only up to {MAX_EXACT_COST:.0e}. Lower the largest weight. To rule "
            "shortage out, use --no-shortage."
        ) from None
