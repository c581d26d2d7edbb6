"""Boiling a numba error down to the place and the cause."""

import linecache
import re
from types import FunctionType

from easylocal.errors import CompileError

__all__ = ["diagnose"]

_NOISE = re.compile(r"Failed in \w+ mode|During:|File \"|<source|There are \d+ candidate|Pass ")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_PLAINER = {
    r"No implementation of function .* signature: >>>": "there is no compiled version of",
    r"Untyped global name '(\w+)': .*<class '([\w.]+)'>": r"compiled code cannot use \1, a \2",
    r"Unknown attribute '(\w+)' .*<module '([\w.]+)'.*": r"compiled code cannot use \2.\1",
    r"Unknown attribute '(\w+)' of type (fixed-length.*)": r"a \2 has no .\1. Use a NumPy array",
    r"\*args in function call should be.*": "* needs a tuple. Unpack first, as in i, j = pair",
    r"module '(\w+)' has no attribute '__call__'": r"it creates a \1. Use a NamedTuple",
}


def diagnose(function: FunctionType, error: Exception) -> CompileError:
    """Name the class, the line and the cause of a failure to compile `function`."""
    code, text = function.__code__, _COLOUR.sub("", str(error))
    location = getattr(error, "loc", None)
    mentions = re.findall(rf"{re.escape(code.co_filename)}(?: \(|\", line |:)(\d+)", text)
    if location is not None and location.filename == code.co_filename and location.line:
        line = location.line
    else:
        line = int(mentions[0]) if mentions else code.co_firstlineno
    lines = [part.strip() for part in text.splitlines()]
    lines = [part for part in lines if part and not _NOISE.match(part)] or [type(error).__name__]
    cause = " ".join(lines[:2]) if lines[0].endswith(":") else lines[0]
    if refusal := re.search(r"Rejected as .*\n\s*TypingError: (?!Failed)(.*)", text):
        cause += f" ({refusal[1].strip()})"
    for pattern, replacement in _PLAINER.items():
        cause = re.sub(pattern, replacement, cause)
    source = linecache.getline(code.co_filename, line).strip()
    return CompileError(
        f"Cannot compile {code.co_qualname} ({code.co_filename}, line {line}): "
        f"{cause[:400].rstrip('.')}." + (f"\n    {source}" if source else "")
    )
