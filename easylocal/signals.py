"""Handling the two signals that ask a process to stop: SIGINT, which is Ctrl-C, and SIGTERM.

Python lets only the main thread set handlers, and runs them only there. In any other thread the
functions here do nothing.
"""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

__all__ = ["STOP_SIGNALS", "interrupt_postponed", "sigterm_as_ctrl_c"]

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)

_Handler = Callable[[int, FrameType | None], object]


@contextmanager
def sigterm_as_ctrl_c() -> Iterator[None]:
    """Have SIGTERM raise KeyboardInterrupt, unless the process already handles or ignores it."""
    is_unhandled = signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    with _handling([signal.SIGTERM] if is_unhandled else [], signal.default_int_handler):
        yield


@contextmanager
def interrupt_postponed() -> Iterator[None]:
    """Let the block finish before a first Ctrl-C or SIGTERM takes effect.

    A second one takes effect at once, so a block that hangs can still be stopped. A signal that
    Python does not handle is not postponed.
    """
    handlers: dict[int, _Handler] = {
        number: handler for number in STOP_SIGNALS if callable(handler := signal.getsignal(number))
    }
    received: list[int] = []

    def postpone(number: int, frame: FrameType | None) -> None:
        received.append(number)
        if len(received) > 1:
            handlers[number](number, frame)

    with _handling(handlers, postpone):
        yield
    if received:
        handlers[received[0]](received[0], None)


@contextmanager
def _handling(numbers: Iterable[int], handler: _Handler) -> Iterator[None]:
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in numbers:
                stack.callback(signal.signal, number, signal.signal(number, handler))
        yield
