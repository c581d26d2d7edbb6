"""The state manager of shift design."""

import dataclasses
from typing import Any

from problems.msd.model.instance import Instance
from problems.msd.search.greedy import GreedyMCMF
from problems.msd.search.staffing_manager import StaffingManager
from problems.msd.search.typical_weeks import TypicalWeeks, is_long

__all__ = ["ShiftDesigner"]


class ShiftDesigner(StaffingManager):
    """The StateManager of an `instance`, whose greedy states come from GreedyMCMF.

    On a long horizon they come from its typical weeks.
    """

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.greedy = TypicalWeeks(self) if is_long(self.grid) else GreedyMCMF(self)

    def fingerprint(self) -> dict[str, Any]:
        """Return what tells this instance from another, for checkpoints and experiments."""
        own = [self.excess, self.shortage, self.shift_count, self.duties, self.rules]
        return {
            "instance": _without_defaults(self.instance),
            "weights": [self.excess.weight, self.shortage.weight, self.shift_count.weight],
            "more components": [one for one in self.components if one not in own],
        }

    def as_in_version_1(self) -> dict[str, object]:
        """Return the attributes that were different when files of format 1 hashed them."""
        return {"greedy": GreedyMCMF(self)} if isinstance(self.greedy, TypicalWeeks) else {}


def _without_defaults(value: Any) -> Any:
    """Leave out each field that is at its default, so that a new field changes no fingerprint."""
    if isinstance(value, tuple):
        return list(map(_without_defaults, value))
    if not dataclasses.is_dataclass(value):
        return value
    return {
        field.name: _without_defaults(getattr(value, field.name))
        for field in dataclasses.fields(value)
        if field.default is dataclasses.MISSING or getattr(value, field.name) != field.default
    }
