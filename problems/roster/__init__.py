"""Rostering: give each person a shift or a day off on each day, within their own rules."""

from problems.roster.checker import violations
from problems.roster.instance import OFF, Cover, Instance, Person, Request, Shift, Total
from problems.roster.manager import Rosterer
from problems.roster.moves import BlockSwap, BlockSwaps, Replans, ReplansAndSwaps
from problems.roster.plugin import problem
from problems.roster.reader import read
from problems.roster.replanner import Replan
from problems.roster.replanning import PricedReplanning
from problems.roster.state import Roster
from problems.roster.window import Stretches

__all__ = [
    "OFF",
    "BlockSwap",
    "BlockSwaps",
    "Cover",
    "Instance",
    "Person",
    "PricedReplanning",
    "Replan",
    "Replans",
    "ReplansAndSwaps",
    "Request",
    "Roster",
    "Rosterer",
    "Shift",
    "Stretches",
    "Total",
    "problem",
    "read",
    "violations",
]
