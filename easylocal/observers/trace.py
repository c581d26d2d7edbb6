"""The course of a search, to plot or to analyse."""

from typing import TYPE_CHECKING

from easylocal.search import Observer, Progress

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Trace"]

_RESOLUTION = 1000  # a runner's records lie at least this fraction of the time so far apart


class Trace(Observer):
    """Keeps the `Progress` of the latest search in `records`.

    Every report of a new best cost is kept. The others are thinned, so a long search stays small.
    """

    def __init__(self) -> None:
        self.records: list[Progress] = []
        self._due: dict[str, float] = {}

    def on_start(self) -> None:
        self.records, self._due = [], {}

    def on_progress(self, progress: Progress) -> None:
        last = self.records[-1] if self.records else progress
        is_better = (progress.violations, progress.cost) < (last.violations, last.cost)
        if is_better or progress.seconds >= self._due.get(progress.runner, 0):
            self.records.append(progress)
            self._due[progress.runner] = progress.seconds * (1 + 1 / _RESOLUTION)

    def rows(self) -> list[dict[str, float | str]]:
        """Return the records as flat rows, for a data frame or a CSV writer."""
        return [
            {
                "seconds": record.seconds,
                "evaluations": record.evaluations,
                "runner": record.runner,
                "cost": record.cost,
                "violations": record.violations,
                "current_cost": record.current.soft,
                "current_violations": record.current.violations,
            }
            for record in self.records
        ]

    def plot(self, axes: "Axes | None" = None, *, violations: bool = False) -> "Axes":
        """Draw the best cost over time as a line, and each runner's current cost as dots.

        With `violations`, draw those instead. Without `axes`, open a new pyplot figure.
        """
        if axes is None:
            from matplotlib import pyplot

            _, axes = pyplot.subplots(layout="constrained")
        axes.step(
            [record.seconds for record in self.records],
            [record.violations if violations else record.cost for record in self.records],
            where="post",
            color="black",
            label="best",
        )
        for runner in dict.fromkeys(record.runner for record in self.records):
            own = [record for record in self.records if record.runner == runner]
            axes.plot(
                [record.seconds for record in own],
                [r.current.violations if violations else r.current.soft for r in own],
                ".",
                label=runner.replace("$", r"\$"),  # a name is no formula
            )
        axes.set(xlabel="seconds", ylabel="violations" if violations else "cost")
        axes.legend(loc="upper right")
        return axes
