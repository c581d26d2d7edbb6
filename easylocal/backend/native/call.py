"""Calling machine code on Python's objects, and turning its status into an exception."""

import ctypes
import inspect
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count
from time import perf_counter
from types import TracebackType
from typing import Any

import numpy as np

from easylocal.backend import layout
from easylocal.backend.failures import (
    CLASS_BITS,
    HEAP_IS_FULL,
    OVERFLOW,
    PLACE_SHIFT,
    Failure,
    GaveUpError,
    Place,
)
from easylocal.backend.interface import as_result, shares_memory
from easylocal.backend.mirror import Mirror, MisfitError, TooLargeError
from easylocal.backend.mirror.blocks import address_of
from easylocal.backend.mirror.heap import Heap, borrowed_heap
from easylocal.backend.native.executable import Executable
from easylocal.backend.types import Record
from easylocal.errors import CompileError, IntegerOverflowError

__all__ = ["Caller"]

_AT = layout.CONTEXT
_DEEPEST = 2000  # levels of recursion that the machine stack is sure to hold
_epochs = count(1 << 40, 1 << 40)  # so that no stamp of an earlier call counts in this one


class _UncertainError(Exception):
    """A callback cannot give machine code what Python would give."""


class Caller:
    """Calls one executable again and again, on much the same objects."""

    def __init__(self, executable: Executable) -> None:
        self.executable = executable
        self._interface = interface = executable.interface
        self._mirror = Mirror(interface)
        self._context = (ctypes.c_int64 * (_AT["payload"] + layout.PAYLOAD_WORDS))()
        self._result = (ctypes.c_int64 * max(len(interface.result.words), 1))()
        self._allocates = HEAP_IS_FULL in interface.failures
        self.crossing_seconds = 0.0
        """What the latest call spent on writing its arguments, and on reading them back."""
        self._heap_size = 0
        self._arguments: Sequence[Any] = ()

    @property
    def heap_bytes(self) -> int:
        """The most memory that the latest call had allocated at a time."""
        return 16 * int(self._context[_AT["top"]])

    @property
    def array_bytes(self) -> int:
        """The size of the arrays that it may change, which it keeps alive, with a copy of each."""
        return sum(array.nbytes for array in self._mirror.written_arrays())

    def bind(self, arguments: Sequence[Any]) -> None:
        """Make ready for `call`, or raise a MisfitError if the code is not for such arguments."""
        program, began = self.executable.program, perf_counter()
        if len(arguments) != program.argument_count or not program.is_current():
            raise MisfitError
        try:
            addresses = self._mirror.write([*arguments, *program.data()])
        except TooLargeError as error:
            cause = f"{error} holds an integer that would overflow 64 bits"
            advice = "Keep it smaller, or hold the bits in np.uint64"
            raise GaveUpError(IntegerOverflowError(f"{cause}. {advice}.")) from None
        ctypes.memset(self._context, 0, 8 * _AT["payload"])
        self._context[_AT["arguments"]], self._context[_AT["literals"]] = addresses
        self._arguments, self.crossing_seconds = arguments, perf_counter() - began

    def call(self) -> Any:
        """Return or raise what Python would, or raise a GaveUpError."""
        with ExitStack() as stack:
            heap = stack.enter_context(borrowed_heap(self._heap_size)) if self._allocates else None
            with self._crossing():
                self._mirror.save_shared()
            raised = self._enter(heap)
            status, arguments = self._context[_AT["status"]], self._arguments
            self._arguments = ()
            failure, place = self._decode(status)
            if isinstance(raised, _UncertainError):
                failure, raised = Failure(None, str(raised)), None
            if raised or failure is None or failure.cls:
                return self._conclude(heap, failure, place, raised)
        self._mirror.undo()
        if heap and failure == HEAP_IS_FULL:
            self._heap_size = 8 * heap.size
            self.bind(arguments)
            return self.call()
        kind = IntegerOverflowError if failure == OVERFLOW else CompileError
        message = failure.message or ""
        raise GaveUpError(kind(place.explain(message) if place else f"{message}."))

    @contextmanager
    def _crossing(self) -> Iterator[None]:
        began = perf_counter()
        yield
        self.crossing_seconds += perf_counter() - began

    def _enter(self, heap: Heap | None) -> BaseException | None:
        """Run the code, and return the exception that a callback or a signal handler raised."""
        context, callback = self._context, self._call_back
        context[_AT["callback"]], context[_AT["epoch"]] = id(callback), next(_epochs) % 2**63
        context[_AT["depth"]] = min(sys.getrecursionlimit() - 100, _DEEPEST)
        if heap:
            spans = [
                (address_of(one), len(one) // 8)
                for b in self._mirror.changeable()
                for one in b.roots()
            ]
            spans.append((ctypes.addressof(context) + 8 * _AT["copied_arrays"], 1))
            roots = np.array(spans, np.int64)
            words = {"heap": heap.address, "heap_size": heap.size, "starts": heap.starts}
            words |= {"pending": heap.pending, "roots": roots.ctypes.data, "root_count": len(roots)}
            for name, word in words.items():
                context[_AT[name]] = word
        try:
            self.executable.entry(ctypes.addressof(context), ctypes.addressof(self._result))
        except BaseException as error:
            return error
        return None

    def _decode(self, status: int) -> tuple[Failure | None, Place | None]:
        number, place = status % 2**PLACE_SHIFT >> CLASS_BITS, status >> PLACE_SHIFT
        failure = self._interface.failures[number - 1] if number else None
        return failure, self._interface.places[place - 1] if place else None

    def _conclude(
        self, heap: Heap | None, failure: Failure | None, place: Place | None, raised: Any
    ) -> Any:
        context = self._context
        if heap and context[_AT["cursor"]] < context[_AT["room"]]:  # end the latest allocation
            ctypes.memset(heap.starts + (context[_AT["cursor"]] - heap.address) // 16, 1, 1)
        reader = self._mirror.reader(
            lambda at: heap.allocation_at(at, context[_AT["top"]]) if heap else None
        )
        with self._crossing():
            self._mirror.read_back(reader)
        if raised:
            raise raised.with_traceback(_traceback(place) or raised.__traceback__)
        if failure is None:
            return reader.read(ctypes.addressof(self._result), self._interface.result)
        assert failure.cls
        values = reader.read(
            ctypes.addressof(context) + 8 * _AT["payload"], Record(tuple, failure.payload)
        )
        if failure.message is not None:
            where = f", in {place}" if place and failure.cls is IndexError else ""
            values = (failure.message.format(*values) + where,)
        raise failure.cls(*values).with_traceback(_traceback(place))

    def _call_back(self, number: int, address: int) -> None:
        function, types, names, result_type = self._interface.callbacks[number]
        values = self._mirror.reader(None).read(address, types)
        count = len(values) - len(names)
        name = getattr(function, "__name__", function)
        try:
            result = function(*values[:count], **dict(zip(names, values[count:], strict=True)))
        except Exception as error:
            if self._interface.catches:  # machine code cannot tell which `except` would take it
                raise _UncertainError(f"{name} raises {error!r}. Test for that first") from None
            raise
        if shares_memory(result, values):
            raise _UncertainError(f"{name} returns a view here. Copy its argument")
        try:
            words = self._mirror.write_result(as_result(result), result_type)
        except (MisfitError, TooLargeError):
            raise _UncertainError(f"{name} does not always return {result_type}") from None
        ctypes.memmove(address, words, len(words))


def _traceback(place: Place | None) -> TracebackType | None:
    """Return a traceback that shows the line at which machine code raised."""
    if place is None:
        return None
    name = place.function.rpartition(".")[2]
    code = compile("frame()", place.file, "eval").replace(co_name=name, co_qualname=place.function)
    frame = eval(code, {"frame": lambda: inspect.currentframe().f_back})  # type: ignore[union-attr]
    return TracebackType(None, frame, -1, place.line)
