"""Finding the plug-in's own line in a traceback."""

import sys
import traceback

__all__ = ["user_line"]

_NOT_THE_USERS = {"click", "easylocal", "numpy", "pandas", *sys.stdlib_module_names}


def user_line(error: BaseException) -> str | None:
    """Return the innermost line of the plug-in that led to `error`, if one ran in Python."""
    place = None
    for frame, line in traceback.walk_tb(error.__traceback__):
        if frame.f_globals.get("__name__", "").partition(".")[0] not in _NOT_THE_USERS:
            place = f"{frame.f_code.co_filename}, line {line}"
    return place
