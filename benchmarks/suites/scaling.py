"""The default solver on generated instances of growing size, each in a new process on one core.

The instances have 12 planted shifts, 15-minute slots and noise in one slot of five.
Every plan is checked to be legal.
"""

from dataclasses import replace
from functools import partial

from benchmarks.harness import Bench
from benchmarks.shift_design import job, warm_up
from easylocal.experiments import Record
from easylocal.experiments.tables import markdown
from problems import msd
from problems.msd.generate import generate

_SIZES = {  # days, the factor on the staff, seconds
    "A week": (7, 1, 3),
    "Ten times the days": (70, 1, 3),
    "Ten times the staff": (7, 10, 3),
    "A year": (365, 1, 10),
}


def run(bench: Bench) -> str:
    warm_up()
    records = []
    for name, (days, staff, limit) in bench.some(_SIZES.items()):
        load = partial(_instance, days, staff)
        records += bench.run([job(name, load, "default", time_limit=bench.seconds(limit))])
    header = [
        "Instance",
        "Limit (s)",
        "Search (s)",
        "Peak (MB)",
        "Cost",
        "Planted cost",
        "Per move (µs)",
    ]
    return markdown(header, map(_row, records))


def _planted(days: int) -> tuple[msd.Instance, msd.Plan]:
    return generate(shifts=12, slot_minutes=15, days=days, noise=0.2)


def _instance(days: int, staff: int) -> msd.Instance:
    """Scale the weight of a shift with the staff, so that the best plan keeps its shifts."""
    instance, _ = _planted(days)
    weights = replace(instance.weights, shift=instance.weights.shift * staff)
    return replace(instance, demand=instance.demand * staff, weights=weights)


def _row(record: Record) -> list[object]:
    days, staff, _ = _SIZES[record.instance]
    costs = record.cost, msd.score(*_planted(days)).cost * staff
    seconds = sum(runner["seconds"] for runner in record.extras["runners"])
    pace = f"{1e6 * seconds / max(record.evaluations, 1):.3g}"
    figures = f"{record.seconds:.2f}", f"{record.extras['megabytes']:.0f}"
    limit = record.settings["time_limit"]
    return [record.instance, limit, *figures, *(f"{cost:.0f}" for cost in costs), pace]
