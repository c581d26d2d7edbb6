"""Pictures for slides and papers, drawn with matplotlib."""

import io
import textwrap
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import StepPatch
from matplotlib.ticker import EngFormatter, MaxNLocator
from numpy.typing import NDArray

from problems.msd.model.clock import format_clock
from problems.msd.model.outcome import Outcome
from problems.msd.report import palette
from problems.msd.report.advice import has_many_shifts
from problems.msd.report.curve import Curve
from problems.msd.report.formatting import clock_range, fit_sentence, printable
from problems.msd.report.geometry import Axis
from problems.msd.report.horizon import Horizon
from problems.msd.report.periods import Period

__all__ = ["curve_figure", "image_bytes", "plan_figure"]

# Lengths are in inches.
_WIDTH, _HEADER, _GAP, _WEEK, _SHIFT = 11.0, 1.25, 0.55, 1.9, 0.27
_ONE_OF_MANY_SHIFTS = 0.14
_MOST_PIXELS = 20_000  # in height: a thousand shifts are drawn more coarsely
_MOST_LABELS = 36


def plan_figure(outcome: Outcome) -> Figure:
    """Draw demand against coverage, a row per week, and below it the shifts on a time line.

    Of a long horizon it draws the shortage and excess of each week, and only the worst in full.
    """
    horizon = Horizon(outcome)
    weeks = [horizon.worst_week] if horizon.is_long else horizon.weeks
    shift_height = _ONE_OF_MANY_SHIFTS if has_many_shifts(outcome) else _SHIFT
    heights = [_WEEK] * (len(weeks) + horizon.is_long)
    heights.append(shift_height * max(len(outcome.plan.shifts), 1))
    figure, panels = _page(heights, outcome.instance.name or "Shift plan", fit_sentence(outcome))
    workers = Axis.up_to(max(week.peak for week in weeks), least_step=1)
    if horizon.is_long:
        _draw_overview(panels.pop(0), horizon)
        panels[0].set_title(f"Week {horizon.week_number(weeks[0])}, the worst", loc="left", size=10)
    for axes, week in zip(panels, weeks, strict=False):
        _draw_week(axes, week, workers)
        places = horizon.calendar_row(week) if horizon.has_weeks else horizon.days
        first = next(place for place, day in enumerate(places) if day)
        axes.set_xlim(-first, len(places) - first)
    _legend(panels[0])
    _draw_shifts(panels[-1], outcome)
    return figure


def curve_figure(curve: Curve) -> Figure:
    """Draw the shortage and excess against the number of shifts."""
    figure, (axes,) = _page([4.2], "What does one more shift buy?", curve.instance.name)
    points = curve.points
    # The points stand side by side, also where the curve skips numbers.
    places = range(points[0].shifts, points[0].shifts + len(points))
    _stack(axes, places, [p.shortage for p in points], [p.excess for p in points])
    axes.plot(places, [p.height for p in points], "o-", color=palette.INK, clip_on=False)
    for x, point in zip(places, points, strict=True):
        if note := ("breaks\na rule" if not point.legal else point.note.replace(", ", "\n")):
            place = x, point.height
            axes.annotate(note, place, (0, 9), textcoords="offset points", ha="center", size=8)
    every = -(-len(points) // _MOST_LABELS)
    axes.set_xticks(places[::every], [str(p.shifts) for p in points[::every]])
    axes.set(xlabel="Shifts", ylabel=curve.label, xlim=(places[0] - 0.6, places[-1] + 0.6))
    axes.set_ylim(0, 1.15 * max(p.height for p in points) or 1)
    if axes.get_ylim()[1] >= 10**6:  # matplotlib would put 1e6 above the axis
        axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    axes.grid(axis="y", color=palette.GRID)
    _legend(axes)
    return figure


def image_bytes(figure: Figure, image_format: str) -> bytes:
    """Return a PNG or SVG file. The same figure gives the same bytes."""
    file = io.BytesIO()
    dpi = min(150, _MOST_PIXELS / figure.get_figheight())
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "msd"}):
        figure.savefig(file, format=image_format, dpi=dpi, metadata={"Date": None})
    return file.getvalue()


def _page(heights: list[float], title: str, subtitle: str) -> tuple[Figure, list[Axes]]:
    """Stack panels under a title. A layout engine would take seconds over a year of them."""
    total = _HEADER + sum(heights) + _GAP * len(heights)
    figure = Figure((_WIDTH, total), facecolor="white")
    for text, drop, size, weight in [(title, 0.45, 16, "bold"), (subtitle, 0.75, 10.5, "normal")]:
        place = 0.08, 1 - drop / total
        figure.text(*place, printable(text), size=size, weight=weight, parse_math=False)
    panels, top = [], total - _HEADER
    for height in heights:
        axes = figure.add_axes((0.08, (top - height) / total, 0.89, height / total))
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.tick_params(which="both", length=0, labelsize=9, labelcolor=palette.MUTED)
        axes.set_axisbelow(True)
        panels.append(axes)
        top -= height + _GAP
    return figure, panels


def _stack(axes: Axes, places: range, shortage: list[float], excess: list[float]) -> None:
    axes.bar(places, shortage, 0.5, color=palette.SHORTAGE, label="Shortage")
    axes.bar(places, excess, 0.5, shortage, color=palette.EXCESS, label="Excess")


def _draw_overview(axes: Axes, horizon: Horizon) -> None:
    totals = [week.totals for week in horizon.weeks]
    weeks = range(1, len(totals) + 1)
    _stack(axes, weeks, [t.short / 60 for t in totals], [t.excess / 60 for t in totals])
    axes.set_title("Week by week", loc="left", size=10)
    axes.set(ylabel="Hours", xlim=(0.4, len(totals) + 0.6))
    axes.xaxis.set_major_locator(MaxNLocator(_MOST_LABELS, integer=True))
    axes.grid(axis="y", color=palette.GRID)


def _draw_week(axes: Axes, week: Period, workers: Axis) -> None:
    days = len(week.names)
    for top, bottom, style in [
        (week.met, 0 * week.met, {"color": palette.COVERED, "label": "Covered"}),
        (week.demand, week.met, {"color": palette.SHORTAGE, "label": "Shortage"}),
        (week.present, week.met, {"color": palette.EXCESS, "label": "Excess"}),
    ]:
        axes.add_artist(_steps(top, bottom, linewidth=0, **style))
    axes.add_artist(_steps(week.demand, None, fill=False, color=palette.INK, label="Demand"))
    axes.vlines(range(days + 1), 0, workers.high, color=palette.MUTED, linewidth=0.4)
    names = [_short(name, 18) for name in week.names]
    axes.set_xticks(np.arange(days) + 0.5, names, parse_math=False)
    axes.set(yticks=workers.ticks, ylim=(0, workers.high * 1.02), ylabel="Workers")
    axes.grid(axis="y", color=palette.GRID)


def _steps(top: NDArray[np.int64], bottom: NDArray[np.int64] | None, **style: Any) -> StepPatch:
    """Join equal slots. `Axes.stairs` would draw and measure each, for seconds in a year."""
    levels = np.stack([top.ravel(), (top if bottom is None else bottom).ravel()])
    firsts = np.flatnonzero(np.diff(levels, prepend=-1).any(axis=0))
    edges = np.append(firsts, top.size) / top.shape[1]
    style["baseline"] = None if bottom is None else levels[1, firsts]
    return StepPatch(levels[0, firsts], edges, **style)


def _draw_shifts(axes: Axes, outcome: Outcome) -> None:
    rows, colours = outcome.plan.shifts, palette.type_colours(outcome.instance, outcome.plan)
    clock = Axis.around(rows)
    for place, row in enumerate(rows):
        axes.barh(place, row.minutes, 0.78, row.start, color=colours[row.type])
        fits = row.minutes > (clock.high - clock.low) / 10
        left = row.start if fits else row.end
        colour = "white" if fits else palette.INK
        label = f"  {clock_range(row)}"
        axes.text(left, place, label, va="center", size=8, color=colour)
    axes.set_yticks(range(len(rows)), [_short(row.type, 11) for row in rows], parse_math=False)
    axes.set_xticks(clock.ticks, [format_clock(int(tick)) for tick in clock.ticks])
    axes.set(xlim=(clock.low, clock.high), ylim=(max(len(rows), 1) - 0.5, -0.5))
    axes.grid(axis="x", color=palette.GRID)


def _legend(axes: Axes) -> None:
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, fontsize=9)


def _short(name: str, letters: int) -> str:
    return textwrap.fill(printable(name), letters, max_lines=2, placeholder="…")
