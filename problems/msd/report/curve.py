"""A trade-off as it is drawn and tabulated."""

from typing import NamedTuple

from easylocal.errors import InputError
from problems.msd.model.outcome import TradeOff
from problems.msd.report.formatting import hours, number

__all__ = ["Curve", "Point"]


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
    """The shortage and excess by number of shifts, with the plan of `chosen` shifts marked.

    Where the two weigh the same, they are measured in hours, which are easier to discuss.
    Otherwise they are measured in cost, because only the cost is sure to fall.
    """

    def __init__(self, tradeoff: TradeOff, chosen: int) -> None:
        if chosen not in tradeoff.outcomes:
            raise InputError(
                f"the trade-off has no plan with {chosen} shifts. Choose from "
                f"{min(tradeoff.outcomes)} to {max(tradeoff.outcomes)}."
            )
        self.tradeoff, self.chosen = tradeoff, chosen
        self.instance = tradeoff.outcomes[chosen].instance
        weights = self.instance.weights
        in_hours = weights.shortage == weights.excess > 0 and not self.instance.rules.duties
        self.label = f"{'Hours' if in_hours else 'Cost'} of shortage and excess"
        saved = "Hours saved" if in_hours else "Cost saved"
        self.headings = ("Shifts", "Hours short", "Hours in excess", saved, "Cost")
        self.points = self._points(unit=60 * weights.shortage if in_hours else 1)

    def _points(self, unit: float) -> list[Point]:
        points, best = [], self.tradeoff.best
        for row in self.tradeoff.records():
            shifts = row["max_shifts"]
            outcome = self.tradeoff.outcomes[shifts]
            cells = (
                str(shifts),
                hours(row["shortage_minutes"]),
                hours(row["excess_minutes"]),
                "" if row["saving"] is None else number(round(row["saving"] / unit, 2)),
                number(row["cost"]),
            )
            notes = [
                (not row["legal"], "breaks a rule"),
                (row["shifts"] < shifts, f"uses {row['shifts']}"),
                (shifts == best and row["legal"], "lowest cost"),
                (shifts == self.chosen, "shown"),
            ]
            heights = outcome.score.shortage_cost, outcome.score.excess_cost, outcome.misfit
            shortage, excess, height = (cost / unit for cost in heights)
            note = ", ".join(text for applies, text in notes if applies)
            points.append(Point(shifts, shortage, excess, height, row["legal"], cells, note))
        return points
