"""The three neighborhoods of section 3.2 of the paper."""

from problems.msd.search.paper.change_staff import Change, ChangeStaff
from problems.msd.search.paper.exchange_staff import Exchange, ExchangeStaff
from problems.msd.search.paper.resize_shift import Resize, ResizeShift

__all__ = ["Change", "ChangeStaff", "Exchange", "ExchangeStaff", "Resize", "ResizeShift"]
