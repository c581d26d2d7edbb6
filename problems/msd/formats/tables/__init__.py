"""Planners' tables, from text files and workbooks. `demand.py` is the place to start reading."""

from problems.msd.formats.tables.drafts import read_delimited_draft, read_workbook_draft
from problems.msd.formats.tables.plan_sheet import read_delimited_plan, read_workbook_plan
from problems.msd.formats.tables.workbook import is_workbook

__all__ = [
    "is_workbook",
    "read_delimited_draft",
    "read_delimited_plan",
    "read_workbook_draft",
    "read_workbook_plan",
]
