"""The three neighborhoods of section 3.2 of the paper, and restarts of its method."""

from problems.msd.search.paper.change_staff import Change, ChangeStaff
from problems.msd.search.paper.exchange_staff import Exchange, ExchangeStaff
from problems.msd.search.paper.resize_shift import Resize, ResizeShift
from problems.msd.search.paper.restarts import CycleRestarts

__all__ = [
    "Change",
    "ChangeStaff",
    "CycleRestarts",
    "Exchange",
    "ExchangeStaff",
    "Resize",
    "ResizeShift",
]
