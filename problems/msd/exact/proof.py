"""Bound the cost of the best plan, or prove a plan optimal."""

import math
import time
import warnings
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from easylocal.errors import InputError
from easylocal.signals import sigterm_as_ctrl_c
from problems.msd.exact.process import watch_highs
from problems.msd.exact.progress import Progress
from problems.msd.model.instance import Instance
from problems.msd.model.outcome import Outcome, Proof

__all__ = ["check_provable", "prove"]

MAX_PROOF_SHIFT_DAYS = 500_000


def check_provable(instance: Instance) -> None:
    """Refuse an instance that `prove` would decline, so that this can be said before a search."""
    if (duties := instance.rules.duties) and duties.weight:
        raise InputError(
            "the duties-per-week criterion is not linear, so no bound can be proved with it. "
            "Leave out --duties or --prove."
        )
    if (size := instance.choices) > MAX_PROOF_SHIFT_DAYS:
        breaks = " times starts of breaks" * bool(instance.rules.breaks)
        raise InputError(
            f"there are {size:,} possible shifts times days{breaks}, and a proof takes at most "
            f"{MAX_PROOF_SHIFT_DAYS:,}. Plan a shorter period, coarsen the grid with --start-step "
            "and --length-step, or leave out --prove."
        )


def prove(
    outcome: Outcome,
    time_limit: float | None = None,
    *,
    on_interrupt: Callable[[], object] | None = None,
) -> Outcome:
    """Hand the plan to HiGHS as a start, and return the outcome with a `proof`.

    The plan is replaced if HiGHS finds a cheaper one, or a legal one where it broke a rule. At
    `time_limit` seconds, which include building the model, and at Ctrl-C, the bound reached so
    far is returned. Ctrl-C also calls `on_interrupt`, so that a caller can stop too. If no plan can
    keep the rules, InputError says so.
    """
    began = time.monotonic()
    instance = outcome.instance
    check_provable(instance)
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"the time limit is {time_limit}. Give 0 seconds or more, or None.")
    deadline = math.inf if time_limit is None else began + time_limit

    best = Progress.trivial(instance)
    if not outcome.broken_rules:
        best = replace(best, plan=outcome.plan, cost=outcome.cost)
    if not best.optimal and time.monotonic() < deadline:
        steps = watch_highs(instance, outcome.plan, deadline)
        try:
            with sigterm_as_ctrl_c(), closing(steps):
                for best in steps:
                    if best.optimal:
                        break
        except KeyboardInterrupt:
            if on_interrupt:
                on_interrupt()
        except ChildProcessError as error:
            warnings.warn(f"{error}, so the bound is the one reached so far.", stacklevel=2)

    if best.lower_bound == math.inf:
        if instance.rules.has_breaks_or_caps:
            raise InputError("no plan keeps all the rules, as HiGHS has proved. Relax one of them.")
        raise InputError(
            f"no plan avoids all shortage with at most {instance.rules.max_shifts} shifts, as "
            "HiGHS has proved. Raise --max-shifts, or allow shortage."
        )
    bound = best.cost if best.optimal else best.lower_bound
    proof = Proof(bound, best.optimal, time.monotonic() - began, best.least_deviation)
    return replace(outcome, plan=outcome.plan if best.plan is None else best.plan, proof=proof)
