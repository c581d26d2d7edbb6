"""Searching for the best parameters of a solver file, and testing them on other instances."""

from easylocal.tuning.result import TuningResult
from easylocal.tuning.study import Study, load_study

__all__ = ["Study", "TuningResult", "load_study"]
