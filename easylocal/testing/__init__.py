"""The move tester."""

from easylocal.testing.check import check_moves
from easylocal.testing.failure import MoveError
from easylocal.testing.report import MoveReport, NeighborhoodReport

__all__ = ["MoveError", "MoveReport", "NeighborhoodReport", "check_moves"]
