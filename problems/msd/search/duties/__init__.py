"""Search over single duties, for the rules that a flow cannot keep: breaks and caps."""

from problems.msd.search.duties.annealing import PricedAnnealing
from problems.msd.search.duties.explorer import DutyMoves
from problems.msd.search.duties.manager import DutyDesigner
from problems.msd.search.duties.redesign import RedesignShifts
from problems.msd.search.duties.state import DutyChange, DutyList

__all__ = [
    "DutyChange",
    "DutyDesigner",
    "DutyList",
    "DutyMoves",
    "PricedAnnealing",
    "RedesignShifts",
]
