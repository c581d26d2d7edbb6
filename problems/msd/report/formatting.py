"""Format the numbers and sentences that every form of a report shares."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from problems.msd.model.breaks import Break
from problems.msd.model.clock import DAY, format_clock, format_length, format_lengths
from problems.msd.model.days import WEEKDAYS
from problems.msd.model.instance import Instance
from problems.msd.model.outcome import Outcome
from problems.msd.model.plan import StaffedShift

__all__ = [
    "CostPart",
    "cause_sentences",
    "clock_range",
    "cost_parts",
    "count",
    "covered_fraction",
    "covered_share",
    "day_label",
    "fit_sentence",
    "grouped",
    "horizon_sentence",
    "hours",
    "hours_column",
    "number",
    "number_column",
    "plan_share",
    "printable",
    "proof_sentence",
    "rule_sentences",
    "search_sentence",
    "share_column",
    "span",
    "totals",
    "weekday_of_date",
]

_WIDE_GAP = 0.05
_LARGE_NUMBER = 10_000  # from here on, decimals only get in the way

_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


class CostPart(NamedTuple):
    """A part of the cost: `amount` of `unit`, at `weight` each."""

    name: str
    amount: float
    unit: str
    weight: float
    cost: float


def printable(text: str) -> str:
    """Replace control characters with spaces, as they would steer a terminal or spoil XML."""
    return _UNPRINTABLE.sub(" ", text)


def number(value: float) -> str:
    """Write a number with two decimals at most, unless it is smaller than that."""
    if 0 < abs(value) < 1:
        return f"{value:.3g}"
    return f"{value:.2f}".rstrip("0").rstrip(".")


def grouped(value: float) -> str:
    """Write a number as `number` does, but a large one whole, with commas between thousands."""
    return f"{value:,.0f}" if abs(value) >= _LARGE_NUMBER else number(value)


def hours(minutes: float) -> str:
    """Write minutes as a number of hours."""
    return grouped(round(minutes / 60, 2))


def hours_column(minutes: Sequence[float]) -> list[str]:
    """Write minutes as a column of hours."""
    return number_column([value / 60 for value in minutes])


def number_column(values: Sequence[float | None]) -> list[str]:
    """Write numbers with equally many decimals, two at most, or none if any of them is large."""
    known = [value for value in values if value is not None]
    style = f".{max((len(number(round(v, 2)).partition('.')[2]) for v in known), default=0)}f"
    if any(abs(value) >= _LARGE_NUMBER for value in known):
        style = ",.0f"
    return ["" if value is None else format(value, style) for value in values]


def count(amount: int, noun: str) -> str:
    """Return `1 shift` or `5 shifts`."""
    return f"{amount} {noun}{'' if amount == 1 else 's'}"


def covered_fraction(demand_minutes: int, shortage_minutes: int) -> float:
    """Return the share of the demand that is met, rounded down so that 1 means no shortage."""
    if not shortage_minutes:
        return 1
    return 1000 * (demand_minutes - shortage_minutes) // demand_minutes / 1000


def covered_share(demand_minutes: int, shortage_minutes: int) -> str:
    """Return that share as a percentage."""
    return f"{100 * covered_fraction(demand_minutes, shortage_minutes):g}%"


def share_column(demand_minutes: Sequence[int], shortage_minutes: Sequence[int]) -> list[str]:
    """Return such percentages with equally many decimals."""
    shares = map(covered_fraction, demand_minutes, shortage_minutes)
    return [f"{percent}%" for percent in number_column([100 * share for share in shares])]


def plan_share(outcome: Outcome) -> str:
    """Return the share of the demand that a plan covers."""
    return covered_share(_demand_minutes(outcome.instance), outcome.score.shortage_minutes)


def weekday_of_date(name: str) -> str:
    """Return `Mon` for a day named `2027-03-01`, and nothing for a name that is no date."""
    try:
        return WEEKDAYS[date.fromisoformat(name).weekday()]
    except ValueError:
        return ""


def day_label(name: str) -> str:
    """Return a day's name, behind its weekday if it is a date."""
    return f"{weekday_of_date(name)} {name}".lstrip()


def span(names: Sequence[str]) -> str:
    """Name a run of days by its first and its last."""
    return names[0] if len(names) == 1 else f"{names[0]} to {names[-1]}"


def clock_range(row: StaffedShift) -> str:
    """Return `22:00-06:00`."""
    return f"{format_clock(row.start)}-{format_clock(row.end)}"


def horizon_sentence(instance: Instance) -> str:
    """Describe the period that is planned."""
    days = f"{span(instance.day_names)}: {count(instance.days, 'day')}"
    repeats = "repeating" if instance.cyclic else "not repeating"
    return f"{days} in {instance.slot_minutes}-minute slots, {repeats}"


def fit_sentence(outcome: Outcome) -> str:
    """Say in one sentence how well the plan fits."""
    score, share = outcome.score, plan_share(outcome)
    verb = "covers" if score.shifts == 1 else "cover"
    return (
        f"{count(score.shifts, 'shift')} {verb} {share} of the demand, with "
        f"{_hours_of(score.shortage_minutes, 'shortage')} and "
        f"{_hours_of(score.excess_minutes, 'excess')}."
    )


def totals(outcome: Outcome) -> dict[str, int]:
    """Return the plan's totals in worker-minutes, by their labels."""
    return {
        "Hours needed": _demand_minutes(outcome.instance),
        "Hours staffed": outcome.score.worked_minutes,
        "Hours short": outcome.score.shortage_minutes,
        "Hours in excess": outcome.score.excess_minutes,
    }


def cost_parts(outcome: Outcome) -> list[CostPart]:
    """Return the parts that add up to the cost."""
    score, weights, unit = outcome.score, outcome.instance.weights, "worker-minutes"
    parts = [
        CostPart("Shortage", score.shortage_minutes, unit, weights.shortage, score.shortage_cost),
        CostPart("Excess", score.excess_minutes, unit, weights.excess, score.excess_cost),
        CostPart("Shifts", score.shifts, "in use", weights.shift, score.shift_cost),
    ]
    if (duties := outcome.instance.rules.duties) and duties.weight:
        off = score.duties_penalty / duties.weight
        unit = f"a week outside {duties.least:g} to {duties.most:g}"
        parts.append(CostPart("Duties", off, unit, duties.weight, score.duties_penalty))
    return parts


def rule_sentences(instance: Instance) -> list[str]:
    """List the rules in force, beyond the shift types."""
    rules = instance.rules
    sentences = [
        (rules.max_shifts, f"At most {count(rules.max_shifts or 0, 'shift')}."),
        (rules.required, f"Must be used: {', '.join(map(str, rules.required))}."),
        (rules.forbidden, f"Must not be used: {', '.join(map(str, rules.forbidden))}."),
        (rules.start_step, f"Starts fall on multiples of {rules.start_step} minutes."),
        (rules.length_step, f"Lengths are multiples of {rules.length_step} minutes."),
        (rules.no_shortage, "No shortage is allowed."),
        (rules.open, f"Every shift lies within {', '.join(map(str, rules.open))}."),
        *((True, f"There is {cap.name.replace('the', 'a', 1)}.") for cap in instance.caps),
        (rules.max_hours, "Hours include breaks, and a part of a week has its share of them."),
        *((True, _break_sentence(rule)) for rule in rules.breaks),
    ]
    return [sentence for in_force, sentence in sentences if in_force]


def _break_sentence(rule: Break) -> str:
    lengths = rule.shortest_shift, rule.longest_shift
    shift = "the shift" if lengths == (0, DAY) else f"a shift of {format_lengths(*lengths)}"
    window = format_lengths(rule.earliest, rule.latest)
    return f"{rule.name}: {format_length(rule.minutes)} off, starting {window} into {shift}."


def cause_sentences(outcome: Outcome) -> list[str]:
    """Say which rule causes which shortage."""
    return [
        f"{_hours_of(cause.shortage_minutes, 'shortage')} "
        f"{'is' if cause.shortage_minutes == 60 else 'are'} due to {cause.rule}: {cause.when}."
        for cause in outcome.shortage_causes
    ]


def proof_sentence(outcome: Outcome) -> str:
    """Say what is proved about the plan: nothing, if no proof was tried."""
    if outcome.proof is None:
        return ""
    proof, gap = outcome.proof, outcome.gap or 0
    sentences = ["This plan is proved optimal: none costs less."]
    if not proof.optimal:
        sentences = [
            f"No plan costs less than {number(proof.lower_bound)}, the lower bound.",
            f"The gap to this plan is {gap:.2%}.",
        ]
    if gap > _WIDE_GAP:
        sentences.append(
            "A gap so wide mostly means that the bound is weak, not that the plan is poor."
        )
    deviation = outcome.score.shortage_cost + outcome.score.excess_cost
    if (least := proof.least_deviation) is not None and deviation and not outcome.broken_rules:
        least = min(least, deviation)
        sentences.append(
            f"Shortage and excess cost {number(deviation)}. No plan can avoid {number(least)} of "
            f"that, and {number(deviation - least)} is the price of having few shifts."
        )
    return " ".join(sentences)


def search_sentence(outcome: Outcome) -> str:
    """Say how the plan was found: nothing, if it was given."""
    if (search := outcome.search) is None:
        return ""
    return (
        f"Solver {search.solver}, seed {search.seed}, {search.backend}: "
        f"{count(search.evaluations, 'evaluation')} in {search.seconds:.2f} s, "
        f"best after {search.seconds_to_best:.2f} s ({search.stop_reason.replace('_', ' ')})."
    )


def _demand_minutes(instance: Instance) -> int:
    return int(instance.demand.sum()) * instance.slot_minutes


def _hours_of(minutes: int, what: str) -> str:
    if not minutes:
        return f"no {what}"
    return f"{hours(minutes)} {'hour' if minutes == 60 else 'hours'} of {what}"
