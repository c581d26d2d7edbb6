"""Ready-made neighborhoods over a list or an array of the state, and destroy and repair."""

from easylocal.moves.destroy_and_repair import DestroyAndRepair, Rebuild
from easylocal.moves.nested import (
    NestedReversal,
    NestedReversals,
    NestedSwap,
    NestedSwaps,
    Relocation,
    Relocations,
)
from easylocal.moves.reassignments import Reassignment, Reassignments
from easylocal.moves.selection import OperatorSelection, Outcome, RouletteWheel
from easylocal.moves.sequences import Insert, Inserts, Reversal, Reversals, Swap, Swaps

__all__ = [
    "DestroyAndRepair",
    "Insert",
    "Inserts",
    "NestedReversal",
    "NestedReversals",
    "NestedSwap",
    "NestedSwaps",
    "OperatorSelection",
    "Outcome",
    "Reassignment",
    "Reassignments",
    "Rebuild",
    "Relocation",
    "Relocations",
    "Reversal",
    "Reversals",
    "RouletteWheel",
    "Swap",
    "Swaps",
]
