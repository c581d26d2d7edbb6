"""Making a call in Python, which is abandoned if machine code becomes the quicker way to its end.

One step of a runner can take hours in Python and seconds as machine code.
"""

import ctypes
import threading
from collections.abc import Callable
from typing import Any, TypeVar

__all__ = ["AbandonedError", "call_provisionally"]

R = TypeVar("R")

_POLL_SECONDS = 0.2  # so that a call of the usual length ends by itself
_REPEAT_SECONDS = 0.002


class AbandonedError(BaseException):
    """Ends a provisional call. It is no Exception, so that the plug-in does not catch it."""


def call_provisionally(call: Callable[[], R], should_abandon: Callable[[], bool]) -> R:
    """Return the result of `call`, or raise an AbandonedError, with the call half made.

    Another thread asks `should_abandon` five times a second. Python has no other way to stop code
    that calls nothing of ours.
    """
    caller, has_ended, lock = threading.get_ident(), threading.Event(), threading.Lock()
    is_running, was_abandoned = True, False

    def watch() -> None:
        nonlocal was_abandoned
        while not has_ended.wait(_POLL_SECONDS):
            if should_abandon():
                break
        while is_running:  # again and again, as a bare `except` may catch it
            with lock:
                if is_running:
                    was_abandoned = True
                    _raise_in(caller, ctypes.py_object(AbandonedError))
            has_ended.wait(_REPEAT_SECONDS)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        return call()
    finally:
        is_running = False  # first, as the error may arrive at any call
        with lock:
            if was_abandoned:
                _raise_in(caller, None)  # in case it has not arrived
                raise AbandonedError
        has_ended.set()
        watcher.join()


def _raise_in(thread: int, error: Any) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), error)
