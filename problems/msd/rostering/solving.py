"""From a plan and a staff list to a roster in one call."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date

from easylocal import InputError, check_number
from easylocal.backend import BackendName
from easylocal.search.observers import ObserverLike
from problems.msd.model.instance import Instance
from problems.msd.model.outcome import SearchSummary
from problems.msd.model.plan import Plan
from problems.msd.rostering.assignment import give_breaks, legal_rows, open_duties
from problems.msd.rostering.duties import Roster
from problems.msd.rostering.hiring import people_needed
from problems.msd.rostering.outcome import RosterOutcome
from problems.msd.rostering.searching import search
from problems.msd.rostering.staff import Employee
from problems.msd.rostering.task import Task

__all__ = ["roster"]

_SECONDS = 10
_HIRING_SHARE = 0.2  # of the time, which is kept for finding how many people lack


def roster(
    instance: Instance,
    plan: Plan,
    staff: Sequence[Employee],
    *,
    min_rest: int | str = "11h",
    first_day: date | str | None = None,
    start: Roster | None = None,
    absent: Mapping[str, Collection[int]] | None = None,
    from_day: int | None = None,
    seed: int | None = 0,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    backend: BackendName = "auto",
    observers: Iterable[ObserverLike] = (),
    workers: int | None = None,
) -> RosterOutcome:
    """Give the duties of `plan` to `staff`, with `min_rest` between two, in minutes or as text.

    `first_day` is the date on which an undated plan begins. `absent` has more days of leave by
    name. From the roster `start`, the days before `from_day` are kept, and the rest changes as
    little as possible. `from_day` is the first day in `absent`, unless it is given.

    Without a limit the search stops once it no longer improves, after ten seconds at most.
    """
    for value, cls in [(instance, Instance), (plan, Plan), *((one, Employee) for one in staff)]:
        if not isinstance(value, cls):
            raise InputError(f"roster is given a {type(value).__name__}. Give {cls.__name__}(...).")
    if not isinstance(start, Roster | None):
        raise InputError(
            f"start is a {type(start).__name__}. Give a Roster, such as outcome.roster."
        )
    task = Task(instance, plan, staff, min_rest, first_day, start, absent or {}, from_day)
    is_unlimited = time_limit is None and max_evaluations is None
    seconds = _SECONDS if is_unlimited else time_limit
    if seconds is not None:
        check_number("time_limit", seconds, least=0)
    rows, result = search(
        task,
        legal_rows(task, task.staff, [task.previous.get(one.name, ()) for one in task.staff]),
        only_cover=False,
        until_idle=is_unlimited,
        time_limit=seconds and (1 - _HIRING_SHARE) * seconds,
        max_evaluations=max_evaluations,
        seed=seed,
        backend=backend,
        observers=observers,
        workers=workers,
    )
    summary, hiring = SearchSummary.of(result, "default"), None
    if open_duties(task, rows):
        left = 0 if summary.interrupted else seconds and seconds - result.seconds
        options = {"seed": result.seed, "backend": backend, "max_evaluations": max_evaluations}
        hiring = people_needed(task, rows, left, **options)
    give_breaks(task, rows)
    return RosterOutcome(task, rows, summary, hiring)
