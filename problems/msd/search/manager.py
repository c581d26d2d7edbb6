"""The state manager of shift design."""

from typing import Any

from easylocal import InputError
from problems.msd.model.instance import Instance
from problems.msd.search.greedy import GreedyMCMF
from problems.msd.search.staffing_manager import Construction, StaffingManager
from problems.msd.search.typical_weeks import TypicalWeeks, is_long

__all__ = ["ShiftDesigner", "construction_for"]


class ShiftDesigner(StaffingManager):
    """The StateManager of an `instance`, whose greedy states come from GreedyMCMF.

    On a long horizon they come from its typical weeks.
    """

    def __init__(self, instance: Instance) -> None:
        if instance.rules.has_breaks_or_caps:
            raise InputError(
                "ShiftDesigner knows no breaks and no limits on workers or hours. "
                "Use DutyDesigner from problems.msd.search.duties."
            )
        super().__init__(instance)
        self.greedy = construction_for(self)

    def fingerprint(self) -> dict[str, Any]:
        """Return what tells this instance from another, for checkpoints and experiments."""
        return self.defining_data()

    def as_in_version_1(self) -> dict[str, object]:
        """Return the attributes that were different when files of format 1 hashed them."""
        return {"greedy": GreedyMCMF(self)} if isinstance(self.greedy, TypicalWeeks) else {}


def construction_for(manager: StaffingManager) -> Construction:
    """Return what builds a first state: GreedyMCMF, or on a long horizon its typical weeks."""
    return TypicalWeeks(manager) if is_long(manager.grid) else GreedyMCMF(manager)
