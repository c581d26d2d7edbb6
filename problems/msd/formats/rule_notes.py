"""Notes on shift types and rules that do less, or more, than their author may expect."""

from collections.abc import Iterator
from math import gcd
from operator import attrgetter

from problems.msd.model.breaks import breaks_due
from problems.msd.model.candidates import duties_of_type
from problems.msd.model.instance import Instance

__all__ = ["rule_notes"]


def rule_notes(instance: Instance) -> Iterator[str]:
    """Yield a sentence for each."""
    step, rules, shifts = instance.slot_minutes, instance.rules, instance.candidates
    limits = attrgetter("earliest_start", "latest_start", "min_minutes", "max_minutes")
    if names := ", ".join(t.name for t in instance.shift_types if gcd(*limits(t)) % step):
        yield (
            f"Shift type {names} has limits between the {step}-minute slots: used only the "
            "starts and lengths that fit them. --slot-minutes splits the slots."
        )
    due = {
        rule for n in instance.break_orders for rule in breaks_due(rules.breaks, n * step).values()
    }
    for rule in rules.breaks:
        if rule not in due:
            yield f"No shift is of a length that has the break {rule}."
    if rules.breaks and instance.volumes and instance.volumes.shrinkage:
        yield "The plan places the breaks itself, so the shrinkage should not count them again."
    for shift_type, own in zip(instance.shift_types, shifts.of_type, strict=True):
        if rules.open and not own.any():
            yield f"No shift of type {shift_type.name} lies within the opening hours."
    for limit, cap in zip(rules.max_workers, instance.caps, strict=False):
        others = [
            t for t in instance.shift_types if limit.type and t != instance.type_named(limit.type)
        ]
        for other in others:
            if (
                shared := duties_of_type(shifts, other, rules, instance.cyclic) & (cap.amount > 0)
            ).any():
                yield (
                    f"Shifts like {shifts.shift(int(shared.any(axis=1).argmax()))} are of type "
                    f"{other.name} too, and still count toward {cap.name}."
                )
                break
