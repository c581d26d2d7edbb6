"""The report as one web page. It has no scripts and loads nothing, so it can be mailed."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from problems.msd.model.clock import DAY, format_clock, format_length
from problems.msd.model.days import WEEKDAYS
from problems.msd.model.outcome import Outcome
from problems.msd.report import formatting, palette, service
from problems.msd.report.advice import Advice, has_many_shifts
from problems.msd.report.breaks import list_breaks
from problems.msd.report.curve import Curve
from problems.msd.report.geometry import Axis, share_outline, step_outline
from problems.msd.report.horizon import FIGURE_HEADINGS, Horizon, figure_rows

__all__ = ["render_page", "templates"]

_MOST_BREAK_LINES = 6000


def render_page(outcome: Outcome, curve: Curve | None, advice: Advice | None) -> str:
    """Return the page for a plan, with the trade-off that it was chosen from, if any."""
    horizon = Horizon(outcome)
    shifts = [row for row in outcome.plan if any(row.staff)]
    breaks = list_breaks(outcome.plan)
    template = templates().get_template("page.html")
    return template.render(
        outcome=outcome,
        instance=outcome.instance,
        curve=curve,
        advice=advice,
        horizon=horizon,
        shifts=shifts,
        all_breaks=breaks,
        breaks=breaks.first_days(_MOST_BREAK_LINES),
        many_shifts=has_many_shifts(outcome),
        most_staff=max((max(row.staff) for row in shifts), default=1),
        colours=palette.type_colours(outcome.instance, outcome.plan),
        workers=Axis.up_to(horizon.whole.peak, least_step=1),
    )


@cache
def templates() -> Environment:
    """Return the templates of all pages, which escape every value."""
    environment = Environment(
        loader=PackageLoader("problems.msd.report"),
        autoescape=True,
        finalize=lambda value: formatting.printable(value) if type(value) is str else value,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        formatting=formatting,
        palette=palette,
        service=service,
        figure_rows=figure_rows,
        Axis=Axis,
        DAY=DAY,
        FIGURE_HEADINGS=FIGURE_HEADINGS,
        WEEKDAYS=WEEKDAYS,
    )
    environment.filters.update(
        clock=format_clock,
        duration=format_length,
        hours=formatting.hours,
        number=formatting.number,
        grouped=formatting.grouped,
        outline=step_outline,
        share_outline=share_outline,
        dashed=lambda times: times.replace("-", "\N{EN DASH}"),
        weekday=formatting.weekday_of_date,
        day_label=formatting.day_label,
    )
    return environment
