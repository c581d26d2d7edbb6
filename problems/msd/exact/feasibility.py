"""Find rules that cannot hold together, before a search spends its time on them."""

from dataclasses import replace
from typing import Any

import numpy as np
from highspy import HighsModelStatus

from easylocal.errors import InputError
from problems.msd.exact.linear import load
from problems.msd.exact.model import FlowModel
from problems.msd.exact.staff_limits import staff_limits
from problems.msd.model.instance import Instance
from problems.msd.model.rules import Rules

__all__ = ["refuse_clashing_rules"]

_MOST_COLUMNS, _MOST_WITH_BREAKS = 200_000, 30_000
_SECONDS = 1.0  # for each linear program


def refuse_clashing_rules(instance: Instance) -> None:
    """Refuse rules that not even fractions of workers can keep, naming only those that clash.

    A model that is too large to decide at once passes. The search then reports what it breaks.
    """
    orders = (order for own in instance.break_orders.values() for order in own)
    if not instance.caps and all(w.latest - w.earliest >= w.length for o in orders for w in o):
        return  # enough workers cover every slot of a shift
    if instance.choices > _MOST_WITH_BREAKS:
        instance = replace(instance, rules=replace(instance.rules, breaks=()))
    if instance.choices > _MOST_COLUMNS or not _is_infeasible(instance):
        return
    for name in _named(instance.rules):
        relaxed = replace(instance, rules=_named(instance.rules)[name])
        if _is_infeasible(relaxed):
            instance = relaxed
    *others, last = _named(instance.rules)
    raise InputError(
        f"no plan can keep {', '.join(others)}{' together with ' * bool(others)}{last}. "
        "Relax one of these rules, or add a shift type."
    )


def _named(rules: Rules) -> dict[str, Rules]:
    """Return each rule that may be in a clash, and the rules without it."""
    named = {"--no-shortage": replace(rules, no_shortage=False)} if rules.no_shortage else {}
    lists = {"required": "--require", "breaks": "--break", "max_workers": "--max-workers"}
    for field, flag in lists.items():
        for item in (items := getattr(rules, field)):
            others: dict[str, Any] = {field: [other for other in items if other != item]}
            named[f"{flag} {item}"] = replace(rules, **others)
    if rules.max_hours:
        named[f"--max-hours {rules.max_hours}"] = replace(rules, max_hours=None)
    if rules.open:
        named[" ".join(f"--open {hours}" for hours in rules.open)] = replace(rules, open=())
    return named


def _is_infeasible(instance: Instance) -> bool:
    if not instance.rules.no_shortage and not instance.rules.required:
        return False  # nobody need work
    instance = replace(instance, rules=replace(instance.rules, max_shifts=None))
    program = FlowModel(instance, staff_limits(instance)).program
    highs = load(
        program._replace(cost=np.zeros_like(program.cost)),
        time_limit=_SECONDS,
        solver="ipm",
        run_crossover="off",
    )
    highs.run()
    return highs.getModelStatus() == HighsModelStatus.kInfeasible
