"""Plain objects: creating them, and reading and writing their attributes."""

import dataclasses
from collections.abc import Callable
from types import CellType

from easylocal.backend import layout
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.registry import Syntax, intrinsic, on_unions, replaces
from easylocal.backend.compiler.sharing import note_shared_arrays, storable
from easylocal.backend.compiler.values import Declined, Value, boolean
from easylocal.backend.library.members import find_member, own_method
from easylocal.backend.types import UNBOUND, Mark, Node
from easylocal.objects.inspection import is_frozen, is_plain

__all__ = ["create", "has_field", "is_object", "new_object", "read_field", "write_field"]

_MOST_FIELDS = 63


def is_object(value: Value) -> bool:
    return isinstance(value.type, Node) and value.type.cls not in layout.CONTAINERS


def _bit(node: Node, name: str) -> int | None:
    """Return the bit that says whether an object has the attribute, or None if all have."""
    node.mark(("used", name))
    if not (node.has(Mark.ALLOCATED) or node.has(Mark.PARTIAL)):
        return None
    position = list(layout.field_offsets(node)).index(name)
    if position >= _MOST_FIELDS:
        raise Declined(f"a {node} has over {_MOST_FIELDS} attributes. Group some in another object")
    return 1 << position


def has_field(e: Emitter, owner: Value, name: str) -> Value:
    if name not in owner.type.fields:
        owner.type.absent.add(name)
        return boolean(False)
    if (bit := _bit(owner.type, name)) is None:
        return boolean(True)
    assigned = e.emit(f"and i64 {e.header(owner, 'assigned')}, {bit}")
    return boolean(e.emit(f"icmp ne i64 {assigned}, 0"))


def read_field(e: Emitter, owner: Value, name: str, otherwise: Callable[[], Value]) -> Value:
    """Read an attribute, and compile `otherwise` for an object that lacks it."""
    node = owner.type

    def read() -> Value:
        is_fixed = not (node.has(("stored", name)) or node.has(Mark.ALLOCATED))
        offset, tag = layout.field_offsets(node)[name], f"{node.serial}.{name}"
        return e.load(node.field(name), owner.word, offset, tag, is_fixed=is_fixed)

    return e.choose(has_field(e, owner, name), read, otherwise, likely=True)


def write_field(
    e: Emitter, owner: Value, name: str, value: Value, *, is_copy: bool = False
) -> None:
    """Set an attribute. With `is_copy`, it is the framework that does so, and not the plug-in."""
    node, value = owner.type, storable(e, value)
    if name not in node.fields:
        node.mark(Mark.PARTIAL)
    value = e.convert(value, node.widen(name, value.type))
    node.mark(("stored", name))
    if not is_copy:
        node.mark(("assigned", name))
        note_shared_arrays(value.type)
    if not (is_frozen(node.cls) and node.has(Mark.ALLOCATED)):
        node.mark(Mark.CHANGED)
    if (bit := _bit(node, name)) is not None:
        e.set_header(owner, "assigned", e.emit(f"or i64 {e.header(owner, 'assigned')}, {bit}"))
    e.store(value, owner.word, layout.field_offsets(node)[name], f"{node.serial}.{name}")


def new_object(e: Emitter, node: Node) -> Value:
    """Return an object of `node` that has no attributes yet."""
    node.mark(Mark.ALLOCATED)
    return Value(node, [e.allocate(8 * layout.object_words(node), has_pointers=True)])


def create(e: Emitter, cls: type, *arguments: Value, **keywords: Value) -> Value:
    """Compile a call of a plain class."""
    has_hook = own_method(type(cls), "__call__") or own_method(cls, "__del__")
    if has_hook or find_member(cls.__mro__, "__new__")[0] or getattr(cls, "__abstractmethods__", 0):
        raise Declined(f"{cls.__name__} is abstract, or has __new__ or __del__. Use a plain class")
    instance = new_object(e, e.new_node(cls))
    if initialize := own_method(cls, "__init__"):
        e.call(initialize, instance, *arguments, **keywords)
    elif cls.__name__ == "SimpleNamespace" and not arguments:
        for name, value in keywords.items():
            write_field(e, instance, name, value)
    elif arguments or keywords:
        raise Declined(f"{cls.__name__} takes no arguments. Give it an __init__")
    return instance


@replaces(object.__new__)
@intrinsic
def _new(e: Emitter, cls: Value) -> Value:
    if not (isinstance(cls.constant, type) and is_plain(cls.constant)):
        raise Declined(f"__new__ needs a plain class, not {cls.type}")
    return new_object(e, e.new_node(cls.constant))


@replaces(object.__setattr__)
@on_unions
def _set_directly(e: Emitter, owner: Value, name: Value, value: Value) -> None:
    """This is how a frozen dataclass sets its fields."""
    if not is_object(owner) or not isinstance(name.constant, str):
        raise Declined("object.__setattr__ needs a plain object and a name that is written out")
    write_field(e, owner, name.constant, value)


@replaces(dataclasses.replace)
@intrinsic
def _replace(e: Emitter, model: Value, /, **changes: Value) -> Value:
    cls = model.type.cls
    if not dataclasses.is_dataclass(cls):
        raise Declined(f"replace needs a dataclass, not {model.type}")
    names = [field.name for field in dataclasses.fields(cls) if field.init]
    kept = {name: e.call(getattr, model, name) for name in names if name not in changes}
    return e.call(cls, **kept, **changes)


@replaces(Syntax.NEW_CELL)
@on_unions
def _new_cell(e: Emitter, first: Value) -> Value:
    cell = new_object(e, e.new_node(CellType))
    e.dispatch(first, lambda one: one if one.type == UNBOUND else e.call(_write_cell, cell, one))
    return cell


@replaces(Syntax.READ_CELL)
@intrinsic
def _read_cell(e: Emitter, cell: Value, error: Value) -> Value:
    message = "a variable is read before it is assigned"
    return read_field(e, cell, "item", lambda: e.raise_(error.constant, message))


@replaces(Syntax.WRITE_CELL)
@on_unions
def _write_cell(e: Emitter, cell: Value, value: Value) -> None:
    write_field(e, cell, "item", value)
