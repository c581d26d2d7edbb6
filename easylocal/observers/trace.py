"""The course of a search, to plot or to analyse."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from easylocal.errors import InputError
from easylocal.search import Observer, Progress

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Trace"]

_RESOLUTION = 1000  # a runner's records lie at least this fraction of the time so far apart
_BARS = {"rejected": "uses", "accepted": "accepted", "better": "better", "best": "best"}

_Course = list[tuple[float, Any]]  # the seconds, and the statistics at that time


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
        axes = axes or _new_axes()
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
                label=_as_text(runner),
            )
        axes.set(xlabel="seconds", ylabel="violations" if violations else "cost")
        axes.legend(loc="upper right")
        return axes

    def plot_operators(self, axes: "Axes | None" = None, *, counts: bool = False) -> "Axes":
        """Draw the weight of each destroy and repair operator over time, and name its uses.

        With `counts`, draw a bar for each instead, which splits its uses by their outcomes.
        """
        courses = self._courses(lambda record: record.operators)
        if not courses:
            raise InputError("The trace has no operators. Record a search with DestroyAndRepair.")
        axes = axes or _new_axes()
        if not counts:
            labels = [f"{name}, {course[-1][1].uses:,} uses" for name, course in courses.items()]
            return _plot_weights(axes, labels, courses.values())
        latest = [course[-1][1] for course in courses.values()]
        # Each count includes the next, so each bar covers a part of the one before.
        for label, count in _BARS.items():
            axes.barh(list(courses), [getattr(one, count) for one in latest], label=label)
        axes.set(xlabel="moves", xscale="symlog", ylim=(len(latest) - 0.5, -0.5))
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
        return axes

    def plot_penalties(self, axes: "Axes | None" = None) -> "Axes":
        """Draw the adaptive penalty of each hard component over time."""
        courses = self._courses(lambda record: record.penalties)
        if not courses:
            raise InputError("The trace has no penalties. Record a search with AdaptivePenalties.")
        axes = _plot_weights(axes or _new_axes(), list(courses), courses.values())
        axes.set(yscale="log")
        return axes

    def _courses(self, items_of: Callable[[Progress], Sequence[Any]]) -> dict[str, _Course]:
        """Return the course of each operator or penalty, under a label that no other has."""
        courses: dict[tuple[str, int], _Course] = {}
        for record in self.records:
            for number, item in enumerate(items_of(record)):
                courses.setdefault((record.runner, number), []).append((record.seconds, item))
        has_several = len({runner for runner, _ in courses}) > 1
        labelled: dict[str, _Course] = {}
        for (runner, number), course in courses.items():
            item = course[0][1]
            label = f"{item.kind}: {item.name}" if hasattr(item, "kind") else item.name
            label += f" in {runner}" if has_several else ""
            labelled[_as_text(f"{label} {number + 1}" if label in labelled else label)] = course
        return labelled


def _plot_weights(axes: "Axes", labels: list[str], courses: Iterable[_Course]) -> "Axes":
    lines = []
    for course in courses:
        lines += axes.plot([seconds for seconds, _ in course], [one.weight for _, one in course])
    axes.set(xlabel="seconds", ylabel="weight")
    axes.legend(lines, labels, loc="upper right")
    return axes


def _new_axes() -> "Axes":
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _as_text(name: str) -> str:
    """Keep matplotlib from reading a name as a formula."""
    return name.replace("$", r"\$")
