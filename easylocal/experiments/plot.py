"""The time-to-target plot."""

import io
from collections.abc import Mapping, Sequence
from itertools import cycle

__all__ = ["time_to_target"]

_SHORTEST = 1e-4  # a logarithmic axis has no zero


def time_to_target(
    times: Mapping[str, Sequence[float | None]], horizon: float, image_format: str
) -> bytes:
    """Draw each solver's share of runs at the target over time. None is a run that missed it."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import PercentFormatter

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    reached = {
        solver: sorted(max(time, _SHORTEST) for time in runs if time is not None)
        for solver, runs in times.items()
    }
    moments = [max(horizon, _SHORTEST), *(time for hits in reached.values() for time in hits)]
    left, right = min(moments) / 2, max(moments) * 1.05
    lines = []
    for (solver, hits), style in zip(reached.items(), cycle(["-", "--", "-."])):
        shares = [count / len(times[solver]) for count in range(len(hits) + 1)]
        lines += axes.step([left, *hits, right], [*shares, shares[-1]], style, where="post")
    axes.set(xscale="log", xlim=(left, right), ylim=(-0.02, 1.02))
    axes.set(xlabel="Seconds", ylabel="Runs at the reference cost")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(alpha=0.3)
    if lines:
        axes.legend(lines, [solver.replace("$", r"\$") for solver in times], fontsize="small")
    image = io.BytesIO()
    figure.savefig(image, format=image_format, dpi=150)
    return image.getvalue()
