"""Observers that show, log and record a search."""

from easylocal.observers.logging_observer import LoggingObserver
from easylocal.observers.progress_display import ProgressDisplay
from easylocal.observers.trace import Trace

__all__ = ["LoggingObserver", "ProgressDisplay", "Trace"]
