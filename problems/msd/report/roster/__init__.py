"""A roster as people read it: in a terminal, a web page, a spreadsheet or their calendars."""

from problems.msd.report.roster.calendars import calendar_paths
from problems.msd.report.roster.report import ROSTER_SUFFIXES, RosterReport

__all__ = ["ROSTER_SUFFIXES", "RosterReport", "calendar_paths"]
