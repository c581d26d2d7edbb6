"""The sentences and figures on the service that a plan gives to its volumes."""

from collections.abc import Sequence
from math import floor

from problems.msd.demand.service import Service
from problems.msd.demand.volumes import Volumes
from problems.msd.report.formatting import grouped, number
from problems.msd.report.periods import Period

__all__ = ["percent", "service_sentences", "service_table", "volumes_sentence"]


def percent(share: float | None) -> str:
    """Write a share, rounded down so that a target that is missed never looks met."""
    return "" if share is None else f"{floor(round(1000 * share, 6)) / 10:.1f}%"


def volumes_sentence(volumes: Volumes) -> str:
    """Say how the workers needed follow from the volumes."""
    if (ratio := volumes.per_worker) is not None:
        rule = f"one for {number(ratio.amount)} {'an hour' if ratio.per_hour else 'at a time'}"
    else:
        assert volumes.service_level is not None
        rule = (
            f"enough to answer {100 * volumes.service_level.share:g}% of "
            f"{grouped(round(volumes.arrivals.sum(), 2))} calls within "
            f"{number(volumes.service_level.seconds)} s, by Erlang "
            + (f"A with a patience of {number(volumes.patience)} s" if volumes.patience else "C")
        )
    extras = [
        f"at most {100 * volumes.max_occupancy:g}% busy" * (volumes.max_occupancy < 1),
        f"and more for a shrinkage of {100 * volumes.shrinkage:g}%" * (volumes.shrinkage > 0),
    ]
    return f"The workers needed are {', '.join(filter(None, [rule, *extras]))}."


def service_sentences(service: Service) -> list[str]:
    """Say what the plan gives over all, and what that figure assumes."""
    volumes, level = service.volumes, service.level()
    busy = f"Workers are busy {percent(service.occupancy() or 0)} of their time."
    if volumes.service_level is None or level is None:
        return [busy, volumes_sentence(volumes)]
    lost = "" if volumes.patience is None else f", and {percent(service.abandoned())} hang up"
    return [
        f"This plan answers {percent(level)} of the calls within "
        f"{number(volumes.service_level.seconds)} s{lost}. It misses the target in "
        f"{service.below_target.sum():,} of {(volumes.arrivals > 0).sum():,} slots with calls. "
        + busy,
        volumes_sentence(volumes),
        "Erlang takes each slot as a steady state: no queue is carried into the next, so the "
        "service after a slot with too few is worse than shown.",
    ]


def service_table(service: Service, periods: Sequence[Period]) -> dict[str, list[str]]:
    """Return a column of figures for `periods` under each heading that applies."""
    slots, volumes = [period.slots for period in periods], service.volumes
    columns = {}
    if volumes.service_level is not None:
        columns = {
            "Calls": [f"{volumes.arrivals[some].sum():,.0f}" for some in slots],
            "Service level": [percent(service.level(some)) for some in slots],
            "Slots below target": [str(service.below_target[some].sum()) for some in slots],
        }
    if volumes.patience is not None:
        columns["Hang up"] = [percent(service.abandoned(some)) for some in slots]
    return columns | {"Occupancy": [percent(service.occupancy(some)) for some in slots]}
