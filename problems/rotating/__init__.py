"""Rotating workforce scheduling: a plug-in whose components are all hard."""

from problems.rotating.checker import violations
from problems.rotating.exchanges import Exchange, Exchanges
from problems.rotating.instance import Instance, Shift
from problems.rotating.model import Rotation, Scheduler
from problems.rotating.plugin import problem
from problems.rotating.reader import read

__all__ = [
    "Exchange",
    "Exchanges",
    "Instance",
    "Rotation",
    "Scheduler",
    "Shift",
    "problem",
    "read",
    "violations",
]
