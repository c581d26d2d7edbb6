"""The memory through which machine code sees Python's objects."""

from easylocal.backend.mirror.mirror import Mirror
from easylocal.backend.mirror.writer import MisfitError, TooLargeError

__all__ = ["Mirror", "MisfitError", "TooLargeError"]
