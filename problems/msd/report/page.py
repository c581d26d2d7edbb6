"""The report as one web page. It has no scripts and loads nothing, so it can be mailed."""

from datetime import date
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from problems.msd.model.clock import DAY, format_clock, format_length
from problems.msd.model.days import WEEKDAYS, weekdays_of
from problems.msd.model.outcome import Outcome
from problems.msd.report import formatting, palette
from problems.msd.report.curve import Curve
from problems.msd.report.geometry import Axis, step_outline
from problems.msd.report.periods import Period

__all__ = ["render_page"]


def render_page(outcome: Outcome, curve: Curve | None) -> str:
    """Return the page for a plan, with the trade-off that it was chosen from, if any."""
    whole = Period.of(outcome)
    shifts = [row for row in outcome.plan if any(row.staff)]
    weekdays = weekdays_of(whole.names) or []
    template = _templates().get_template("page.html")
    return template.render(
        outcome=outcome,
        instance=outcome.instance,
        curve=curve,
        whole=whole,
        weeks=whole.split(7),
        shifts=shifts,
        most_staff=max((max(row.staff) for row in shifts), default=1),
        colours=palette.type_colours(outcome),
        weekend={day for day, weekday in enumerate(weekdays) if weekday >= 5},
        workers=Axis.up_to(whole.peak, least_step=1),
    )


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("problems.msd.report"),
        autoescape=True,
        finalize=lambda value: formatting.printable(value) if type(value) is str else value,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals.update(formatting=formatting, palette=palette, Axis=Axis, DAY=DAY)
    templates.filters.update(
        clock=format_clock,
        duration=format_length,
        hours=formatting.hours,
        number=formatting.number,
        outline=step_outline,
        dashed=lambda times: times.replace("-", "\N{EN DASH}"),
        weekday=_weekday_of_date,
    )
    return templates


def _weekday_of_date(name: str) -> str:
    try:
        return WEEKDAYS[date.fromisoformat(name).weekday()]
    except ValueError:
        return ""
