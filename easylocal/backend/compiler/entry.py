"""Translating a program: the function that Python calls, and all that it reaches."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from types import GeneratorType, MethodType

from easylocal.backend import layout
from easylocal.backend.compiler.compilation import Compilation
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import Intrinsic, is_runtime
from easylocal.backend.compiler.values import Value, integer
from easylocal.backend.interface import Interface
from easylocal.backend.program import Program
from easylocal.backend.types import NEVER, Constant, Node, Record, Type, reachable
from easylocal.errors import CompileError

__all__ = ["translate"]

# ctypes holds the GIL and looks for an exception afterwards. Other threads run in between.
_ENTRY = """
declare ptr @PyEval_SaveThread()
declare void @PyEval_RestoreThread(ptr)
define void @entry(ptr %context, ptr %result) {{
  %mark = alloca i64
  %stack = getelementptr i64, ptr %context, i64 {stack}
  store ptr %mark, ptr %stack
  %thread = call ptr @PyEval_SaveThread()
  call void @main(ptr %context, ptr %result)
  call void @PyEval_RestoreThread(ptr %thread)
  ret void
}}
define internal void @main(ptr %context, ptr %result) noinline nounwind {{
{main}
}}
"""
_COMPILER_DEPTH = 20_000  # it follows each call of the program by some dozen calls of its own


def translate(program: Program) -> tuple[str, Interface]:
    """Return the program as an LLVM module with its interface, or raise a CompileError."""
    compilation = Compilation(program)
    with _deep_recursion():
        e, result = compilation.settle(lambda: _main(compilation))
        causes = e.causes
        if causes:
            compilation.is_diagnosing = True
            with suppress(CompileError):  # the causes so far are still worth reporting
                causes += compilation.settle(lambda: _main(compilation))[0].causes
    if causes:
        first_of_place = dict(reversed([cause for cause in causes if cause[0]] or causes))
        in_order = sorted(
            first_of_place.items(), key=lambda c: compilation.places[c[0] - 1][1:] if c[0] else ()
        )
        raise CompileError(*(f"Cannot compile {compilation.explain(one)}" for one in in_order))
    if any(map(_cannot_cross, reachable(program.root, result))):
        raise CompileError(
            f"Cannot compile {program.name}: it returns a generator, a view of a dict or an inner "
            "function, or keeps one in an attribute. Make a list of it, or a method."
        )
    module = compilation.module(_ENTRY.format(main=e.text(), **layout.CONTEXT))
    return module, Interface(
        root=program.root,
        used=frozenset(program.used),
        result=result,
        literals=compilation.literals,
        callbacks=compilation.callbacks,
        failures=compilation.failures,
        places=compilation.places,
        remarks=[
            f"{compilation.places[at - 1]}: {text}." for at, text in compilation.remarks if at
        ],
        catches=compilation.catches,
    )


def _main(compilation: Compilation) -> tuple[Emitter, Type]:
    e, program = Emitter(compilation), compilation.program
    e.position.sites = compilation.entry_sites
    arguments = Record(tuple, program.root.items[: program.argument_count])

    def call() -> Value:
        loaded = e.load(arguments, e.context_pointer("arguments"), is_fixed=True)
        return e.call(program.function, *loaded.items)

    result = NEVER
    for e.block, value in e.attempt(call):  # noqa: B020
        result = value.type
        e.store(value, "%result")
        e.store(integer(0), "%context", layout.CONTEXT["status"], "context")
        e.close("ret void")
    for e.block in e.failures:  # noqa: B020
        e.close("ret void")
    return e, result


def _cannot_cross(type_: Type) -> bool:
    if isinstance(type_, Node):
        return type_.cls is GeneratorType
    if isinstance(type_, Constant):
        return isinstance(type_.value, Intrinsic) or is_runtime(type_.value)
    can_cross = (tuple, range, slice, MethodType, partial, BaseException)
    return isinstance(type_, Record) and not issubclass(type_.cls, can_cross)


@contextmanager
def _deep_recursion() -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, _COMPILER_DEPTH))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
