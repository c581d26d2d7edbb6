"""Keeping a state and its flow in step."""

from problems.msd.flow.grid import NONE
from problems.msd.flow.incremental import IncrementalFlow
from problems.msd.search.state import Staffing

__all__ = ["commit", "retire", "try_drop"]


def commit(engine: IncrementalFlow, state: Staffing) -> None:
    """Copy the journal's changes from the flow to the staffing, and retire emptied shifts."""
    grid, changes = engine.grid, engine.journal.load
    for i in range(changes.size):
        shift, day = divmod(changes.cells[i], grid.ring_days)
        workers = state.flow.workers(changes.cells[i])
        state.add(grid, shift, day, workers - state.staff[shift, day])
    for i in range(changes.size):
        retire(engine, state, changes.cells[i] // grid.ring_days)
    engine.journal.begin(state.flow)


def try_drop(engine: IncrementalFlow, state: Staffing, shift: int, limit: int) -> bool:
    """Reroute all workers of a shift, unless that takes the deviation over `limit`.

    The staffing is left alone: follow it with `commit`, or undo it from the journal.
    """
    engine.journal.begin(state.flow)
    for day in range(engine.grid.days):
        engine.set_workers(state.flow, shift, day, 0)
        if not engine.balance(state.flow, limit):
            return False
    return True


def retire(engine: IncrementalFlow, state: Staffing, shift: int) -> None:
    """Take a shift out of the flow if nobody works it."""
    if shift != NONE and state.flow.listed[shift] and state.workers[shift] == 0:
        engine.remove(state.flow, shift)
