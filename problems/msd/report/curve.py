"""A trade-off as it is drawn and tabulated."""

from itertools import pairwise
from typing import NamedTuple

from easylocal.errors import InputError
from problems.msd.model.outcome import Outcome, TradeOff
from problems.msd.report import formatting
from problems.msd.report.formatting import hours_column, number_column

__all__ = ["Curve", "Point", "knee_of"]

_MOST_POINTS = 30  # on a longer curve, a point that only repeats the one before it is left out
_LEAST_BEND = 0.1  # of the whole fall: a curve that keeps nearer to a straight line has no knee


class Point(NamedTuple):
    """The plan for one number of shifts. The heights are in the curve's unit."""

    shifts: int
    shortage: float
    excess: float
    height: float
    legal: bool
    cells: tuple[str, ...]  # under `Curve.headings`
    note: str


class Curve:
    """The shortage and excess by number of shifts, with the knee and the `chosen` plan marked.

    Where the two weigh the same, they are measured in hours, which are easier to discuss.
    Otherwise they are measured in cost, because only the cost is sure to fall.
    """

    def __init__(self, tradeoff: TradeOff, chosen: int) -> None:
        if chosen not in tradeoff.outcomes:
            raise InputError(
                f"the trade-off has no plan with {chosen} shifts. Choose from "
                f"{min(tradeoff.outcomes)} to {max(tradeoff.outcomes)}."
            )
        self.tradeoff, self.chosen, self.knee = tradeoff, chosen, knee_of(tradeoff)
        self.instance = tradeoff.outcomes[chosen].instance
        weights = self.instance.weights
        in_hours = weights.shortage == weights.excess > 0 and not self.instance.rules.duties
        self._unit = 60 * weights.shortage if in_hours else 1
        self.label = f"{'Hours' if in_hours else 'Cost'} of shortage and excess"
        saved = "Hours saved" if in_hours else "Cost saved"
        self.headings = ("Shifts", "Hours short", "Hours in excess", saved, "Covered", "Cost")
        self.points = self._points()

    def note(self, shifts: int) -> str:
        """Return what is special about the plan for that number of shifts, if anything."""
        outcome = self.tradeoff.outcomes[shifts]
        notes = [
            (outcome.broken_rules, "breaks a rule"),
            (outcome.score.shifts < shifts, f"uses {outcome.score.shifts}"),
            (shifts == self.knee, "knee"),
            (shifts == self.tradeoff.best and not outcome.broken_rules, "lowest cost"),
            (shifts == self.chosen, "shown"),
        ]
        return ", ".join(text for applies, text in notes if applies)

    def findings(self) -> list[str]:
        """Say where the knee is, if there is one, and whether the curve ends too soon."""
        sentences, outcomes = [], self.tradeoff.outcomes
        if self.knee:
            share = formatting.plan_share(outcomes[self.knee])
            sentences.append(
                f"The knee is at {self.knee} shifts, which cover {share} of the demand. "
                "Beyond it, the curve flattens."
            )
        last = max(outcomes)
        may_go_on = not self.instance.rules.max_shifts and last < len(self.instance.candidates)
        if may_go_on and self.tradeoff.best == last and outcomes[last].misfit:
            sentences.append("The last plan is the cheapest. --max-shifts makes the curve longer.")
        return sentences

    def sentences(self) -> list[str]:
        """Say how to read the points if they skip numbers, and then the findings."""
        skips = len(self.points) < len(self.tradeoff.outcomes)
        skipping = ["Where numbers are skipped, the saving is the mean per shift."] if skips else []
        return [*skipping, *self.findings()]

    def _points(self) -> list[Point]:
        outcomes = self._listed()
        scores = [outcome.score for outcome in outcomes.values()]
        needed = int(self.instance.demand.sum()) * self.instance.slot_minutes
        short = [score.shortage_minutes for score in scores]
        savings = [self._saving(*pair) for pair in pairwise(outcomes)]
        columns = [
            list(map(str, outcomes)),
            hours_column(short),
            hours_column([score.excess_minutes for score in scores]),
            number_column([None, *savings]),
            formatting.share_column([needed] * len(scores), short),
            [formatting.grouped(score.cost) for score in scores],
        ]
        points = []
        for (shifts, outcome), *cells in zip(outcomes.items(), *columns, strict=True):
            costs = outcome.score.shortage_cost, outcome.score.excess_cost, outcome.misfit
            shortage, excess, height = (cost / self._unit for cost in costs)
            legal, note = not outcome.broken_rules, self.note(shifts)
            points.append(Point(shifts, shortage, excess, height, legal, tuple(cells), note))
        return points

    def _listed(self) -> dict[int, Outcome]:
        outcomes = self.tradeoff.outcomes
        marked = {min(outcomes), self.chosen, self.knee, self.tradeoff.best}
        return {
            shifts: outcome
            for shifts, outcome in outcomes.items()
            if len(outcomes) <= _MOST_POINTS or shifts in marked or outcome.score.shifts == shifts
        }

    def _saving(self, fewer: int, more: int) -> float | None:
        before, after = self.tradeoff.outcomes[fewer], self.tradeoff.outcomes[more]
        if before.broken_rules or after.broken_rules:
            return None
        return (before.misfit - after.misfit) / (more - fewer) / self._unit


def knee_of(tradeoff: TradeOff) -> int | None:
    """Return the number of shifts at which the curve of the legal plans bends most, if it bends.

    That is the point farthest below the straight line between the curve's ends.
    """
    heights = {n: plan.misfit for n, plan in tradeoff.outcomes.items() if not plan.broken_rules}
    if len(heights) < 3:
        return None
    first, last = min(heights), max(heights)
    fall = heights[first] - heights[last]
    line = {n: heights[first] - fall * (n - first) / (last - first) for n in heights}
    knee = max(heights, key=lambda n: line[n] - heights[n])
    return knee if line[knee] - heights[knee] > _LEAST_BEND * fall > 0 else None
