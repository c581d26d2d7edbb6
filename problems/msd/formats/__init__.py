"""Files in and out: demand tables, TOML, DBAI text, MiniZinc data and plans."""

from problems.msd.formats.detect import files_of
from problems.msd.formats.instances import read, write_instance
from problems.msd.formats.notes import InputNote
from problems.msd.formats.plans import read_plan

__all__ = ["InputNote", "files_of", "read", "read_plan", "write_instance"]
