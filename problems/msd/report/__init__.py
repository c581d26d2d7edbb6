"""Plans as people read them: in a terminal, a web page, a spreadsheet or a picture."""

from problems.msd.report.report import Report, check_suffix

__all__ = ["Report", "check_suffix"]
