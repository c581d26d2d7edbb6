"""What a solver hands back: a plan, how it was found, and what is proved about it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any, Self

from problems.msd.demand.service import Service, service_of
from problems.msd.model.checks import NEWEST_VERSION
from problems.msd.model.clock import format_clock
from problems.msd.model.instance import Instance
from problems.msd.model.objective import Score, broken_rules, coverage, score
from problems.msd.model.plan import Plan, StaffedShift
from problems.msd.model.shortage_causes import ShortageCause, shortage_causes

if TYPE_CHECKING:
    from easylocal import Result

__all__ = ["Outcome", "Proof", "SearchSummary", "TradeOff"]


@dataclass(frozen=True)
class SearchSummary:
    """How a plan was found. The seconds include building the first plan, but not compiling."""

    solver: str
    seed: int
    backend: str
    evaluations: int
    seconds: float
    seconds_to_best: float
    compile_seconds: float
    stop_reason: str

    @classmethod
    def of(cls, result: "Result[Any]", solver: str) -> Self:
        """Return the summary of a search's result."""
        return cls(
            solver=solver,
            seed=result.seed,
            backend=result.backend,
            evaluations=result.evaluations,
            seconds=result.seconds,
            seconds_to_best=result.seconds_to_best,
            compile_seconds=result.compile_seconds,
            stop_reason=result.stop_reason.value,
        )

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the search."""
        return self.stop_reason == "interrupted"


@dataclass(frozen=True)
class Proof:
    """No legal plan costs less than `lower_bound`. `optimal` says that this plan reaches it.

    Shortage and excess cost at least `least_deviation` with any number of shifts, if that is known.
    """

    lower_bound: float
    optimal: bool
    seconds: float
    least_deviation: float | None = None


@dataclass(frozen=True)
class Outcome:
    """A `plan` for an `instance`, with the `search` that found it and a `proof`, if any."""

    instance: Instance
    plan: Plan
    search: SearchSummary | None = None
    proof: Proof | None = None

    @cached_property
    def score(self) -> Score:
        """The cost and its parts."""
        return score(self.instance, self.plan)

    @property
    def cost(self) -> float:
        """The weighted sum of shortage, excess and shifts."""
        return self.score.cost

    @property
    def misfit(self) -> float:
        """The cost of shortage, excess and duties, which is the most that more shifts can save."""
        return self.score.excess_cost + self.score.shortage_cost + self.score.duties_penalty

    @cached_property
    def broken_rules(self) -> list[str]:
        """A sentence for each rule that the plan breaks: none if it is legal."""
        return broken_rules(self.instance, self.plan)

    @cached_property
    def shortage_causes(self) -> list[ShortageCause]:
        """The shortage that opening hours or a limit on workers or hours bring about."""
        return [] if self.broken_rules else shortage_causes(self.instance, self.plan)

    @cached_property
    def service(self) -> Service | None:
        """The service level and the occupancy that the plan gives, if there are volumes."""
        if (volumes := self.instance.volumes) is None:
            return None
        return service_of(volumes, coverage(self.instance, self.plan).clip(0))

    @property
    def format_version(self) -> int:
        """The version that files of this plan carry."""
        return NEWEST_VERSION if self.plan.has_breaks else self.instance.format_version

    @property
    def gap(self) -> float | None:
        """The share that a better plan might save, `1 - lower_bound / cost`, given a proof."""
        if self.proof is None:
            return None
        if self.proof.optimal or not self.cost:
            return 0.0
        return max(0.0, 1 - self.proof.lower_bound / self.cost)

    def records(self) -> list[dict[str, Any]]:
        """Return a row per shift with a column per day, as `pandas.DataFrame` takes them."""
        return self.plan.records(self.instance)

    def to_dict(self) -> dict[str, Any]:
        """Return what `msd solve --json` prints."""
        document: dict[str, Any] = {
            "format_version": self.format_version,
            "cost": _int_if_whole(self.cost),
            "excess_minutes": self.score.excess_minutes,
            "shortage_minutes": self.score.shortage_minutes,
            "shifts": list(map(_shift_as_dict, self.plan)),
            "day_names": list(self.instance.day_names),
            "broken_rules": list(self.broken_rules),
        }
        if self.instance.rules.duties:
            document["duties_penalty"] = self.score.duties_penalty
        if self.shortage_causes:
            document["shortage_causes"] = list(map(asdict, self.shortage_causes))
        if self.service:
            document["service"] = self.service.to_dict()
        if self.search:
            document["search"] = asdict(self.search)
        if self.proof:
            bound = _int_if_whole(self.proof.lower_bound)
            document["proof"] = asdict(self.proof) | {"lower_bound": bound, "gap": self.gap}
        return document

    def _repr_html_(self) -> str:
        figures = self.score
        summary = (
            f"Cost {self.cost:,.12g}. Shifts: {figures.shifts}. Worker-minutes short: "
            f"{figures.shortage_minutes:,}, in excess: {figures.excess_minutes:,}."
        )
        notes = "".join(f"<p>{escape(line)}</p>" for line in [summary, *self.broken_rules])
        return _html_table(self.records()) + notes


@dataclass(frozen=True)
class TradeOff:
    """`outcomes[n]` is the best plan found with at most n shifts, in rising order of n."""

    outcomes: Mapping[int, Outcome]
    interrupted: bool = False

    @property
    def best(self) -> int:
        """The number of shifts whose plan keeps the rules at the least cost."""
        plans = self.outcomes
        return min(plans, key=lambda n: (bool(plans[n].broken_rules), plans[n].cost, n))

    def records(self) -> list[dict[str, Any]]:
        """Return a row of figures per number of shifts.

        `saving` is what the last shift buys: the fall in the cost of everything but the shifts.
        It is None in the first row, and beside a plan that breaks a rule.
        """
        rows = []
        for limit, outcome in self.outcomes.items():
            before, saving = self.outcomes.get(limit - 1), None
            if before and not before.broken_rules and not outcome.broken_rules:
                saving = _int_if_whole(before.misfit - outcome.misfit)
            rows.append(
                {
                    "max_shifts": limit,
                    "shifts": outcome.score.shifts,
                    "shortage_minutes": outcome.score.shortage_minutes,
                    "excess_minutes": outcome.score.excess_minutes,
                    "cost": _int_if_whole(outcome.cost),
                    "saving": saving,
                    "legal": not outcome.broken_rules,
                }
            )
        return rows

    def to_dict(self) -> dict[str, Any]:
        """Return what `msd tradeoff --json` prints. Each `plan` is a plan file in itself."""
        points = [
            row | {"plan": self.outcomes[row["max_shifts"]].to_dict()} for row in self.records()
        ]
        version = max(outcome.format_version for outcome in self.outcomes.values())
        return {"format_version": version, "best": self.best, "points": points}

    def _repr_html_(self) -> str:
        return _html_table(self.records())


def _shift_as_dict(row: StaffedShift) -> dict[str, Any]:
    breaks = [{"day": g.day, "workers": g.workers, "after": dict(g.after)} for g in row.breaks]
    return {
        "type": row.type,
        "start": format_clock(row.start),
        "minutes": row.minutes,
        "staff": list(row.staff),
    } | ({"breaks": breaks} if breaks else {})


def _int_if_whole(number: float) -> float:
    """Write 1140.0 as 1140."""
    return int(number) if float(number).is_integer() else float(number)


def _html_table(records: list[dict[str, Any]]) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in (records[0] if records else ()))
    rows = (
        "".join(f"<td>{'' if cell is None else escape(str(cell))}</td>" for cell in row.values())
        for row in records
    )
    return f"<table><tr>{head}</tr>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"
