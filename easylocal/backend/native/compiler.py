"""Compiling a program: each function once for each list of argument types that it meets."""

import gc
import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FunctionType, MethodType
from typing import Any, NamedTuple

from numba import types
from numba.core import typing
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import NumbaWarning, TypingError
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from easylocal.backend.native import containers, kinds  # noqa: F401 - registers with numba
from easylocal.backend.native.diagnosis import diagnose
from easylocal.backend.native.executable import Executable
from easylocal.backend.native.generic import is_by_type
from easylocal.backend.native.memory import BYTES, Words, type_of
from easylocal.backend.native.pipeline import Library, compile_function
from easylocal.backend.native.translate import Translator
from easylocal.backend.program import Program
from easylocal.errors import CompileError

__all__ = ["compile_program"]

_FAILED = "easylocal failure"


class _Constructor(NamedTuple):
    """Takes the place of compiled code where a call only builds a named tuple."""

    signature: Any
    fndesc: None = None


def compile_program(program: Program) -> Executable:
    """Compile `program` and cache the result, or raise a CompileError."""
    with global_compiler_lock, warnings.catch_warnings(), _rare_collections():
        warnings.simplefilter("ignore", NumbaWarning)
        cpu_target.target_context.refresh()
        compilation = _Compilation(program)
        token = kinds.compilation.set(compilation)
        try:
            executable = Executable(program.key, compilation.compile_entry())
        finally:
            kinds.compilation.reset(token)
        executable.store()
        return executable


@contextmanager
def _rare_collections() -> Iterator[None]:
    """The compiler makes millions of objects, and looking among them for garbage is slow."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


class _Compilation:
    def __init__(self, program: Program) -> None:
        self.key = program.key
        self.generators: dict[Any, Any] = {}
        self._program = program
        self._library = Library(program.key)
        self._translator = Translator(program.mentioned)
        self._compiled: dict[tuple[Any, ...], Any] = {}
        self._failures: list[CompileError] = []

    def translate(self, value: Any) -> Any:
        return self._translator.value(value)

    def compile_entry(self) -> Any:
        shape, function = self._program.shape, self._program.function

        @intrinsic
        def arguments_at(typing_context: Any, address: Any) -> Any:
            def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
                address = builder.inttoptr(args[0], BYTES)
                return Words(context, builder, address, constant=True).load(shape)

            return type_of(shape)(types.int64), generate

        def entry(address: int) -> Any:
            return function(*arguments_at(address))

        translated = self._translator.function(entry)  # type: ignore[arg-type]
        translated.__qualname__ = f"entry_{self.key}"
        try:
            return compile_function(translated, (types.int64,), self._library, is_entry=True)
        except Exception as error:
            raise self._explain(function, error) from None  # type: ignore[arg-type]

    def signature(self, callee: kinds.Callee, args: Any, kwargs: Any) -> Any:
        """Type a call, with its keyword and default arguments."""
        declared = inspect.signature(callee.function)
        receiver = () if callee.receiver is None else (callee.receiver,)
        declared = declared.replace(parameters=list(declared.parameters.values())[len(receiver) :])
        try:
            given = declared.bind(*args, **dict(kwargs)).arguments
        except TypeError as error:
            raise TypingError(f"{callee}: {error}") from None
        arguments = []
        for name, parameter in declared.parameters.items():
            if parameter.kind is parameter.VAR_POSITIONAL:
                arguments.append(
                    types.StarArgTuple(list(map(types.unliteral, given.get(name, ()))))
                )
            elif name in given:
                arguments.append(types.unliteral(given[name]))
            else:
                arguments.append(cpu_target.typing_context.resolve_value_type(parameter.default))
        returns = self.specialize(callee.function, (*receiver, *arguments)).signature.return_type
        ordinary = [
            p.replace(kind=p.POSITIONAL_OR_KEYWORD) if p.kind is p.KEYWORD_ONLY else p
            for p in declared.parameters.values()
        ]
        python_signature = inspect.Signature(ordinary, __validate_parameters__=False)
        return typing.signature(returns, *arguments).replace(pysig=python_signature)

    def specialize(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        """Return `function` compiled for the types in `arguments`."""
        arguments = tuple(map(types.unliteral, arguments))
        key = function, arguments
        if key not in self._compiled:
            self._compiled[key] = TypingError("compiled code cannot recurse. Write a loop")
            try:
                self._compiled[key] = self._compile(function, arguments)
            except TypingError as error:
                self._compiled[key] = error
        if isinstance(outcome := self._compiled[key], TypingError):
            raise TypingError(outcome.args[0])
        return outcome

    def _compile(self, function: Any, arguments: tuple[Any, ...]) -> Any:
        if is_by_type(function):
            function = function(*arguments)
        if isinstance(function, type):
            fields = [_widened(argument) for argument in arguments]
            return _Constructor(types.BaseTuple.from_types(fields, function)(*arguments))
        if isinstance(function, MethodType):
            function = _without_receiver(function)
        function = getattr(function, "py_func", function)
        try:
            return compile_function(self._translator.function(function), arguments, self._library)
        except Exception as error:
            # Inference may call with types that it later refines, so a failure is not yet final.
            # It travels up through numba's messages as a number.
            self._failures.append(self._explain(function, error))
            raise TypingError(f"{_FAILED} {len(self._failures) - 1}.") from None

    def _explain(self, function: FunctionType, error: Exception) -> CompileError:
        """Return the failure of the callee that `error` stems from, or else its own diagnosis."""
        _, is_inherited, rest = str(error).partition(_FAILED)
        if is_inherited:
            return self._failures[int(rest.partition(".")[0])]
        return diagnose(function, error)


def _widened(kind: types.Type) -> types.Type:
    if isinstance(kind, types.Integer) and kind != types.uint64:
        return types.int64
    return types.float64 if isinstance(kind, types.Float) else kind


def _without_receiver(method: MethodType) -> Callable[..., Any]:
    """Return a class method as a function of its other parameters."""
    names = ", ".join(inspect.signature(method).parameters)
    scope = {"_function": method.__func__, "_cls": method.__self__, "__name__": __name__}
    return eval(f"lambda {names}: _function(_cls, {names})", scope)  # type: ignore[no-any-return]
