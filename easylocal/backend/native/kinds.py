"""The numba types of mirrored values and of a plug-in's functions."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, Protocol

from numba import types
from numba.core.datamodel import models
from numba.extending import register_model

from easylocal.backend import shapes

__all__ = [
    "Callee",
    "Function",
    "Method",
    "Record",
    "Rng",
    "Sequence",
    "SequenceIterator",
    "compilation",
]


class Compilation(Protocol):
    """What types need of the compiler. One program is compiled at a time, under numba's lock."""

    key: str
    generators: dict[Any, Any]

    def specialize(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any: ...
    def signature(self, callee: "Callee", args: Any, kwargs: Any) -> Any: ...
    def translate(self, value: Any) -> Any: ...


compilation: ContextVar[Compilation] = ContextVar("compilation")


class Record(types.Type):
    """The address of an object's fields. Through `super()`, methods are looked up `after` a base.

    Python owns the memory, so there is no reference to count.
    """

    def __init__(self, shape: shapes.Object, after: type | None = None) -> None:
        self.shape = shape
        self.after = after
        self._hash = hash((shape.digest, after))
        super().__init__(shape.cls.__name__)

    @property
    def key(self) -> object:
        return self._hash, self.shape, self.after

    def __hash__(self) -> int:
        return self._hash


class Sequence(types.IterableType):
    """The address of a list whose length is fixed."""

    def __init__(self, shape: shapes.Sequence, item: types.Type) -> None:
        self.shape = shape
        self.item = item
        super().__init__(f"fixed-length list of {item}")

    @property
    def key(self) -> object:
        return self.shape

    @property
    def iterator_type(self) -> "SequenceIterator":
        return SequenceIterator(self)


class SequenceIterator(types.SimpleIteratorType):
    def __init__(self, sequence: Sequence) -> None:
        self.sequence = sequence
        super().__init__(f"iterator over a {sequence}", sequence.item)

    @property
    def key(self) -> object:
        return self.sequence


class Rng(types.Type):
    """The address of a mirrored numpy.random.Generator."""

    def __init__(self) -> None:
        super().__init__("Generator")


class Callee(types.Callable):
    """A Python function, compiled anew for each list of argument types it is called with."""

    def __init__(self, function: Callable[..., Any], receiver: types.Type | None = None) -> None:
        self.function = function
        self.receiver = receiver
        super().__init__(function.__qualname__)

    @property
    def key(self) -> object:
        return self.function, self.receiver

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        return compilation.get().signature(self, args, kws)

    def get_call_signatures(self) -> tuple[tuple[()], bool]:
        return (), False

    def get_impl_key(self, signature: Any) -> object:
        return self.function


class Function(Callee, types.Dummy):
    """A function that is bound to nothing."""


class Method(Callee):
    """A function bound to its first argument."""


for _pointer in (Record, Sequence, Rng, Function):
    register_model(_pointer)(models.OpaqueModel)


@register_model(Method)
class _MethodModel(models.StructModel):
    def __init__(self, manager: Any, method: Method) -> None:
        super().__init__(manager, method, [("receiver", method.receiver)])
