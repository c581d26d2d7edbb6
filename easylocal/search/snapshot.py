"""A state of a run, with its cost."""

from typing import Any

from easylocal.backend.primitives import copied
from easylocal.model import Cost
from easylocal.objects import stored

__all__ = ["Snapshot"]


@copied
@stored("Snapshot", "state", "cost", "parts", "version")
class Snapshot:
    """A state with its cost, which `Run.save` fills and `Run.restore` goes back to."""

    def __init__(self, state: Any, cost: Cost, parts: Any) -> None:
        self.state = state
        self.cost = cost
        self.parts = parts  # each component's unweighted cost, by the deltas that led here
        self.version = 0  # which tells it from the other states of the same run
