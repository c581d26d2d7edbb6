"""Minimum shift design: choose few shifts, and staff them to fit a demand curve.

    from problems import msd

    outcome = msd.solve(msd.read("demand.toml"), time_limit=2)
    msd.Report(outcome).save("plan.html")

Each name is imported on first use, so that the `msd` command starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from easylocal.moved import keep_importable

if TYPE_CHECKING:
    from problems.msd.demand.service import Service
    from problems.msd.demand.units import Ratio, ServiceLevel
    from problems.msd.demand.volumes import Volumes
    from problems.msd.exact import prove
    from problems.msd.formats import InputNote, read, read_plan, write_instance
    from problems.msd.formats.staff import read_roster, read_staff
    from problems.msd.model.breaks import Break, BreakGroup
    from problems.msd.model.instance import Instance
    from problems.msd.model.objective import Score, broken_rules, coverage, score
    from problems.msd.model.opening_hours import OpeningHours
    from problems.msd.model.outcome import Outcome, Proof, SearchSummary, TradeOff
    from problems.msd.model.plan import Plan, StaffedShift
    from problems.msd.model.rules import Duties, Rules, Weights, WorkerLimit
    from problems.msd.model.shifts import Shift, ShiftType
    from problems.msd.report import Report
    from problems.msd.report.roster import RosterReport
    from problems.msd.rostering.duties import Duty, Roster
    from problems.msd.rostering.outcome import RosterOutcome
    from problems.msd.rostering.solving import roster
    from problems.msd.rostering.staff import Employee, Wish
    from problems.msd.solvers import solve
    from problems.msd.solvers.tradeoff import tradeoff

_EXPORTS = {
    "demand.service": ("Service",),
    "demand.units": ("Ratio", "ServiceLevel"),
    "demand.volumes": ("Volumes",),
    "model.breaks": ("Break", "BreakGroup"),
    "model.opening_hours": ("OpeningHours",),
    "exact": ("prove",),
    "formats": ("InputNote", "read", "read_plan", "write_instance"),
    "model.instance": ("Instance",),
    "model.objective": ("Score", "broken_rules", "coverage", "score"),
    "model.outcome": ("Outcome", "Proof", "SearchSummary", "TradeOff"),
    "model.plan": ("Plan", "StaffedShift"),
    "report": ("Report",),
    "model.rules": ("Duties", "Rules", "Weights", "WorkerLimit"),
    "model.shifts": ("Shift", "ShiftType"),
    "formats.staff": ("read_roster", "read_staff"),
    "report.roster": ("RosterReport",),
    "rostering.duties": ("Duty", "Roster"),
    "rostering.outcome": ("RosterOutcome",),
    "rostering.solving": ("roster",),
    "rostering.staff": ("Employee", "Wish"),
    "solvers": ("solve",),
    "solvers.tradeoff": ("tradeoff",),
}

__all__ = [
    "Break",
    "BreakGroup",
    "Duties",
    "Duty",
    "Employee",
    "InputNote",
    "Instance",
    "OpeningHours",
    "Outcome",
    "Plan",
    "Proof",
    "Ratio",
    "Report",
    "Roster",
    "RosterOutcome",
    "RosterReport",
    "Rules",
    "Score",
    "SearchSummary",
    "Service",
    "ServiceLevel",
    "Shift",
    "ShiftType",
    "StaffedShift",
    "TradeOff",
    "Volumes",
    "Weights",
    "Wish",
    "WorkerLimit",
    "broken_rules",
    "coverage",
    "prove",
    "read",
    "read_plan",
    "read_roster",
    "read_staff",
    "roster",
    "score",
    "solve",
    "tradeoff",
    "write_instance",
]

_MOVED = ("instance", "objective", "outcome", "plan", "rules", "shifts")
keep_importable({f"{__name__}.{name}": f"{__name__}.model.{name}" for name in _MOVED})

if not TYPE_CHECKING:  # hidden from type checkers, so that they still catch a mistyped name

    def __getattr__(name: str) -> object:
        for module, names in _EXPORTS.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
